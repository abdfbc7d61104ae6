"""The flags of `emgx init`."""

import shlex
from dataclasses import dataclass

from emgx.datasets.pattern_language import field_names
from emgx.formats.reading import ReadOptions


@dataclass(frozen=True)
class Given:
    """What the user has said. A reading can be written as these flags, to be pasted."""

    rate: float | None = None
    database: int | None = None
    patterns: tuple[str, ...] = ()
    label_column: str | None = None
    rest: str | None = None
    variable: str | None = None
    binary: str | None = None
    transposed: bool = False
    targets: tuple[str, ...] = ()
    renamed: tuple[tuple[str, str], ...] = ()
    phases: bool = False

    @property
    def says_what_to_predict(self) -> bool:
        is_named = any("label" in field_names(pattern) for pattern in self.patterns)
        return is_named or self.phases or self.label_column is not None or bool(self.targets)

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(variable=self.variable, binary=self.binary, transposed=self.transposed)

    def as_flags(self) -> list[str]:
        """The flags, quoted for a shell."""
        pairs = [
            *(("pattern", pattern) for pattern in self.patterns),
            *(("rename", "=".join(pair)) for pair in self.renamed),
            ("label-column", self.label_column),
            ("variable", self.variable),
            ("binary", self.binary),
            ("rate", self.rate and f"{self.rate:.10g}"),
            ("rest", self.rest),
            ("targets", ",".join(self.targets) or None),
        ]
        flags = [
            f"--{flag} {shlex.quote(str(value))}" for flag, value in pairs if value is not None
        ]
        return flags + ["--transposed"] * self.transposed + ["--phases"] * self.phases
