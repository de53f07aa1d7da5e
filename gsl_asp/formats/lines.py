"""The line of a position in a script."""

from __future__ import annotations


class LineCounter:
    """Counts from the position that it was last asked about, which is near."""

    def __init__(self, text: str, first: int = 1) -> None:
        self._text, self._position, self._line = text, 0, first

    def line(self, position: int) -> int:
        if position >= self._position:
            self._line += self._text.count("\n", self._position, position)
        else:
            self._line -= self._text.count("\n", position, self._position)
        self._position = position
        return self._line
