"""Pure rules on frozen values. Services, pages and offline verification all call the same ones."""
