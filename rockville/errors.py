"""The two ways in which the front desk turns something away."""


class InputError(ValueError):
    """Wrong usage, or a file that cannot be read or written. No job is run, and the command exits with 2."""

    def __init__(self, text: str, card: int = 0) -> None:
        super().__init__(f"card {card}: {text}" if card else text)
        self.text = text
        self.card = card


class Refusal(InputError):
    """A deck that was read, but cannot become a job. `submit` and `run` report it as a job that failed."""

    def messages(self) -> list[dict[str, object]]:
        """The messages of that job's result."""
        return [{"severity": "error", "text": self.text, "card": self.card or None}]
