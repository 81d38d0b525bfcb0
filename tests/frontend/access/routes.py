"""Who may reach each route. This is written by hand, so that a view's own policy is checked against it."""

_ROWS = {
    "public": {
        "accounts": "home sign_in code sign_out sign_up reset link invitation",
        "public": "home rules lots award_file signatures heads_file results round licences_file bids_file record",
        "api": "docs schema",
    },
    "signed-in": {
        "accounts": "account password second_factor recovery_codes resume session",
        "bidder": "apply",
    },
    "official": {"accounts": "sign_up_link", "console": "new new_mock"},
    "bidder": {
        "bidder": """
            home state status organisation amend withdraw invite revoke package totals list autosave row row_totals
            upload list_file options confirm receipt receipt_file record record_file history history_file prices
            prices_file results messages
        """,
    },
    "auctioneer": {
        "console": """
            home state award replace_award start bidders bidder qualify reject withdraw exclude restore_extension
            deposit refund thread deposit_call withdraw_call
            people invite remove withdraw_invitation timetable stop_timetable
            rounds round open schedule deadline pause resume close prices end_clock void enter_proxy proxy
            decline_proxy cancel_solve retry_solve outcome approve payments export publish notices announce robots guest
        """,
    },
    "regulator": {"regulator": "home verification verification_state log entry record tokens revoke_token reads"},
    "token": {
        "api": """
            auctions auction award bidders deposits deposit-calls rounds bids principal-outcome assignment-outcome
            licences log heads record
        """,
    },
}

WHO = {
    f"{namespace}:{name}": who
    for who, namespaces in _ROWS.items()
    for namespace, names in namespaces.items()
    for name in names.split()
}
