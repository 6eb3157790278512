from dataclasses import dataclass, field


@dataclass(frozen=True)
class Headline:
    title: str
    text: str
    look: str = "plain"
    quote: str | None = None  # the directorate's written reason
    # A stay's `text` again, in parts, for a page to lay out.
    lead: str = ""
    facts: dict[str, str] = field(default_factory=dict)
