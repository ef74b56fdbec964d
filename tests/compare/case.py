"""What one round runs: a command, its files, and the facts about them that other steps ask for."""

import random
from dataclasses import dataclass, field


class Dice(random.Random):
    """A seeded source of choices that knows which release the draws must keep to."""

    def __init__(self, seed, release):
        super().__init__(seed)
        self.modern = release != "1.0"

    def chance(self, probability):
        return self.random() < probability

    def pick(self, *choices):
        return choices[int(self.random() * len(choices))]

    def pick_for_release(self, always, modern):
        """Picks from the first list, or from both if the release is 1.1 or later."""
        return self.choice(always + modern if self.modern else always)

    def weighted(self, weights):
        return self.choices(list(weights), list(weights.values()))[0]

    def some(self, choices, most):
        """Picks at least one of the choices, and none of them twice."""
        return self.sample(choices, self.randint(1, min(most, len(choices))))


@dataclass
class Case:
    arguments: list = field(default_factory=list)
    files: dict = field(default_factory=dict)  # Maps each file's name to its bytes.
    environment: dict = field(default_factory=dict)
    stdin: str = ""  # Names the file that is standard input, if one is.
    piped: bool = False  # Standard input is a pipe and not the file itself.
    format: str = ""  # Names the log format that the command was drawn for.
    patterns: list = field(default_factory=list)
    mode: str = ""  # Names the kind of output, for the summary of a run.
    traits: set = field(default_factory=set)  # Holds the facts that corrections.py asks about.

    def add(self, *arguments):
        self.arguments += arguments

    def has(self, *options):
        """Tells whether one of the options is given, with or without a value after `=`."""
        return any(argument.split("=")[0] in options for argument in self.arguments)
