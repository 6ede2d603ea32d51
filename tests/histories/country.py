"""A tiny country, and what can happen to it. It knows nothing of samples or of Tirage."""

import string
from typing import NamedTuple


class Address(NamedTuple):
    municipality: str
    dwellings: int
    rotation_group: int
    street: str


Register = dict[str, Address]
"""Addresses by id: the whole country's, a frame's, or those on the map of a year."""


def codes_of(register):
    return sorted({address.municipality for address in register.values()})


def within(register, codes):
    return {key: address for key, address in register.items() if address.municipality in codes}


def inhabited(register):
    """An address with no dwelling is in the register, but is no part of any survey."""
    return {key: address for key, address in register.items() if address.dwellings}


class Country:
    """Each event returns the codes that it changed, or nothing where it cannot happen."""

    def __init__(self, random, groups):
        self.random = random
        self.groups = groups
        self.register: Register = {}
        self.lost: Register = {}
        # Those who answer at an address never change. The numbers are large and uneven, so that
        # an address that is missed cannot make up for one that is counted twice.
        self.people: dict[str, int] = {}
        self.used_codes: list[str] = []
        for _ in range(random.randint(2, 3)):
            self.new_town()

    @property
    def codes(self):
        return codes_of(self.register)

    def addresses(self, code):
        return sorted(inhabited(within(self.register, [code])))

    def arrival(self):
        code = self._any_code()
        for _ in range(self.random.randint(1, 2)):
            self._build(code, self.random.randint(1, self.groups))
        return [code]

    def loss(self):
        code = self._any_code()
        for key in self._some(code, at_most=2):
            self._lose(key)
        return [code]

    def comeback(self):
        """A lost address is in the register again, and not always where it was."""
        if not self.lost:
            return []
        key = self.random.choice(sorted(self.lost))
        address = self.lost.pop(key)
        if address.municipality not in self.codes or self.random.random() < 0.3:
            address = address._replace(municipality=self._any_code())
        self.register[key] = address
        return [address.municipality]

    def change_of_size(self):
        code = self._any_code()
        for key in self._some(code, at_most=2):
            self._change(key, dwellings=self.register[key].dwellings % 5 + 1)
        return [code]

    def change_of_street(self):
        code = self._any_code()
        for key in self._some(code, at_most=1):
            self._change(key, street=self.register[key].street + "+")
        return [code]

    def move(self):
        if len(self.codes) < 2:
            return []
        giver, taker = self.random.sample(self.codes, 2)
        self._hand_over(self._some(giver, at_most=4), taker)
        return [giver, taker]

    def merger(self):
        """Into the code of one of the two or into a new one, at times with losses."""
        if len(self.codes) < 2:
            return []
        pair = self.random.sample(self.codes, 2)
        code = pair[1] if self.random.random() < 0.6 else self._new_code()
        if self.random.random() < 0.4:
            for key in self._some(pair[0], at_most=3):
                self._lose(key)
        self._hand_over(list(within(self.register, pair)), code)
        return sorted({*pair, code})

    def split(self):
        """One part keeps the code or, less often, neither does."""
        code = self._any_code()
        part = self._some(code, at_most=5)
        if not part:
            return []
        codes = [code, self._new_code()]
        self._hand_over(part, codes[1])
        if self.random.random() < 0.2:
            codes.append(self._new_code())
            self._hand_over(list(within(self.register, [code])), codes[2])
        return codes

    def new_code(self):
        old, new = self._any_code(), self._new_code()
        self._hand_over(list(within(self.register, [old])), new)
        return [old, new]

    def new_town(self):
        code = self._new_code()
        first = self.random.randrange(self.groups)
        for number in range(self.random.randint(3, 7)):
            self._build(code, (first + number) % self.groups + 1)
        return [code]

    def lost_town(self):
        if len(self.codes) < 2:
            return []
        code = self._any_code()
        self.lost |= inhabited(within(self.register, [code]))
        self.register = within(self.register, set(self.codes) - {code})
        return [code]

    def _any_code(self):
        return self.random.choice(self.codes)

    def _new_code(self):
        self.used_codes.append(string.ascii_uppercase[len(self.used_codes)])
        return self.used_codes[-1]

    def _some(self, code, at_most):
        """A few of a municipality's addresses, but never all."""
        keys = self.addresses(code)
        return self.random.sample(keys, min(self.random.randint(1, at_most), len(keys) - 1))

    def _build(self, code, group):
        key = f"n{len(self.people):02}"
        self.people[key] = self.random.randint(100, 999)
        self.register[key] = Address(code, self.random.randint(1, 5), group, "s")

    def _lose(self, key):
        """Most registers drop such an address, and some keep it with no dwelling."""
        self.lost[key] = self.register[key]
        if self.random.random() < 0.2:
            self._change(key, dwellings=0)
        else:
            del self.register[key]

    def _hand_over(self, keys, code):
        for key in keys:
            self._change(key, municipality=code)

    def _change(self, key, **changes):
        self.register[key] = self.register[key]._replace(**changes)


# How often each event happens, relative to the others.
EVENTS = {
    Country.arrival: 6,
    Country.loss: 6,
    Country.comeback: 4,
    Country.change_of_size: 4,
    Country.change_of_street: 2,
    Country.move: 10,
    Country.merger: 8,
    Country.split: 7,
    Country.new_code: 3,
    Country.new_town: 1,
    Country.lost_town: 1,
}
