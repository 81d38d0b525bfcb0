from django import forms
from django.template import engines

from auction.errors import BadInput, Fault, Refusal
from frontend.forms import Form


class Upload(Form):
    reason = forms.CharField()
    sheet = forms.CharField(required=False)


def summary(form):
    return engines["django"].from_string("{% error_summary form %}").render({"form": form})


def test_a_refusal_goes_to_its_field_or_else_to_the_summary_alone():
    form = Upload({"reason": "Late"})
    for refusal in (Refusal("Say <b>why</b>.", field="reason"), Refusal("The round has closed.", field="round")):
        with form.refusals():
            raise refusal
    assert '<a href="#id_reason">Say &lt;b&gt;why&lt;/b&gt;.</a>' in summary(form)
    assert "<li>The round has closed.</li>" in summary(form)
    assert 'aria-describedby="id_reason_error"' in str(form)
    assert "round has closed" not in str(form)


def test_every_fault_of_a_file_is_listed():
    form = Upload({"reason": "Late"})
    form.refuse(BadInput("bids.csv", [Fault(f"row {row}", "too low") for row in range(8)]), field="sheet")
    assert summary(form).count("too low") == 8
    assert str(form).count("too low</p>") == 5
    assert "All 8 problems" in str(form)


def test_a_missing_answer_names_its_field():
    assert "“Reason” is required." in summary(Upload({}))
