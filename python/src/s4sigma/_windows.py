"""What a reader remembers of each session, so that it can open records that have a link and no window."""

from collections import OrderedDict

from ._cipher import WINDOW

MAX_LINKED = 16384
MAX_OTHERS = 4096


class _Session:
    def __init__(self) -> None:
        self.recent: dict[bytes, bytes] = {}  # For each link, up to a window of ciphertext that ends with its record.
        self.highest = -1, b"", b""  # The sequence number, the link and that ciphertext.

    def known(self, link: bytes) -> bytes:
        return self.recent.get(link) or (self.highest[2] if link == self.highest[1] else b"")


class Windows:
    def __init__(self) -> None:
        # Apart, so that sessions in the default mode never push out one in stream mode.
        self._linked: OrderedDict[tuple[str, bytes], _Session] = OrderedDict()
        self._others: OrderedDict[tuple[str, bytes], _Session] = OrderedDict()

    def add(self, name: tuple[str, bytes], stream: bool, sequence: int, lead: bytes, body: bytes, link: bytes) -> bytes:
        """Takes in an authentic record, and returns what is known of the window before it."""
        linked = stream or name in self._linked
        sessions, most = (self._linked, MAX_LINKED) if linked else (self._others, MAX_OTHERS)
        known = self._linked.pop(name, None) or self._others.pop(name, None)
        session = sessions[name] = known or _Session()
        if len(sessions) > most:
            sessions.popitem(last=False)
        before = lead if len(lead) == WINDOW else session.known(lead)
        after = max((before + body[-WINDOW:])[-WINDOW:], session.known(link), key=len)
        session.recent.pop(link, None)
        session.recent[link] = after
        if len(session.recent) > 4:
            del session.recent[next(iter(session.recent))]
        if sequence >= session.highest[0]:
            session.highest = sequence, link, after
        return before
