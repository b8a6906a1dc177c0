"""The instruments that the bundled model knows, and their families."""

INSTRUMENTS = (
    "voice", "drums", "bass", "synth",
    "piano", "electric-piano", "organ", "harpsichord", "accordion", "harp", "mallets",
    "acoustic-guitar", "electric-guitar", "distorted-guitar",
    "violin", "viola", "cello", "contrabass", "strings",
    "trumpet", "trombone", "horn", "tuba",
    "flute", "clarinet", "oboe", "bassoon", "saxophone",
)  # fmt: skip

FAMILIES = {
    "guitar": ("acoustic-guitar", "electric-guitar", "distorted-guitar"),
    "keys": ("piano", "electric-piano", "organ", "harpsichord", "accordion"),
    "bowed": ("violin", "viola", "cello", "contrabass", "strings"),
    "brass": ("trumpet", "trombone", "horn", "tuba"),
    "woodwind": ("flute", "clarinet", "oboe", "bassoon", "saxophone"),
}

# Scores are probabilities, so an instrument counts as playing when that is the likelier case.
PRESENT = 0.5


def spelt(name: str) -> str:
    """A name as models spell it: in lower case, with dashes between its words."""
    return "-".join(name.lower().replace("_", " ").split())
