"""Made-up people and addresses from many countries, in model-written sentences."""

import string
from collections.abc import Callable
from pathlib import Path
from random import Random

from faker import Faker

TEMPLATES = Path(__file__).parents[2] / "rows" / "name-templates.txt"
LOCALES = (
    "en_US en_US en_US en_US en_GB en_GB en_CA en_AU en_NZ en_IN en_IE de_DE de_AT fr_FR fr_CA es_ES es_MX it_IT "
    "pt_BR pt_PT nl_NL nl_BE sv_SE da_DK no_NO fi_FI pl_PL cs_CZ hu_HU hr_HR sl_SI ro_RO id_ID"
)
NAME_LOCALES = "tr_TR vi_VN is_IS et_EE lt_LT lv_LV sw ru_RU yo_NG zu_ZA en_PK"
# Faker names English streets after people, and most real ones are not.
STREET_WORDS = (
    "Main High Park Oak Elm Maple Church Mill Station Market King Queen Victoria Lake Hill River Bridge Green "
    "Cedar Pine Washington Union Spring Sunset Castle London School First 2nd 3rd 5th 42nd North South West"
)
STREET_KINDS = "Street Street Street St Road Road Rd Avenue Ave Lane Drive Way Close Boulevard Place Square Terrace"
KINDS = {"name": "name", "first": "name", "last": "name", "address": "address", "street": "address", "road": "address"}

Spans = list[tuple[int, int, str]]


class Synthesiser:
    def __init__(self, random: Random) -> None:
        Faker.seed(random.random())
        self._random = random
        self._places = [Faker(locale) for locale in LOCALES.split()]
        self._people = self._places + [Faker(locale) for locale in NAME_LOCALES.split()]
        self._japanese, self._chinese = Faker("ja_JP"), Faker("zh_CN")
        self._templates = [line.replace("\\n", "\n") for line in TEMPLATES.read_text(encoding="utf-8").splitlines()]

    def sentence(self) -> tuple[str, Spans]:
        text, spans = "", []
        for literal, slot, _, _ in string.Formatter().parse(self._random.choice(self._templates)):
            text += literal
            value = self.fill(slot) if slot else ""
            if slot in KINDS:
                spans.append((len(text), len(text) + len(value), KINDS[slot]))
            text += value
        return text, spans

    def fill(self, slot: str) -> str:
        random = self._random
        person, place, english = random.choice(self._people), random.choice(self._places), self._places[0]
        makers: dict[str, Callable[[], object]] = {
            "name": lambda: self._name(person),
            "first": person.first_name,
            "last": person.last_name,
            "address": lambda: self._address(place),
            "street": lambda: self._street(place),
            "road": place.street_name,
            "city": place.city,
            "country": english.country,
            "company": lambda: random.choice(
                [english.company(), english.word().title() + random.choice([" Labs", "ly"])]
            ),
            "job": lambda: english.job().lower(),
            "title": lambda: random.choice(["Mr.", "Mrs.", "Ms", "Dr.", "Prof.", "Miss"]),
            "phone": place.phone_number,
            "email": place.email,
            "url": place.url,
            "card": english.credit_card_number,
            "iban": english.iban,
            "date": lambda: english.date(random.choice(["%Y-%m-%d", "%d %B %Y", "%m/%d/%Y", "%B %d", "%A"])),
            "year": lambda: random.randint(1900, 2030),
            "age": lambda: random.randint(18, 95),
            "number": lambda: random.randint(1, 10 ** random.randint(2, 9)),
        }
        return str(makers[slot]())

    def _name(self, person: Faker) -> str:
        random = self._random
        if random.random() < 0.08:
            return str(random.choice([self._japanese, self._chinese]).romanized_name())
        middle = random.choice(
            ["", "", "", "", f"{person.first_name()[0]}. ", f"{person.first_name()[0]} ", f"{person.first_name()} "]
        )
        return f"{person.first_name()} {middle}{person.last_name()}"

    def _street(self, place: Faker) -> str:
        random, english = self._random, self._places[0]
        street = str(place.street_address())
        if random.random() < 0.25:
            name = random.choice([random.choice(STREET_WORDS.split()), english.last_name(), english.state()])
            street = f"{random.randint(1, 10 ** random.randint(1, 4))} {name} {random.choice(STREET_KINDS.split())}"
        return random.choice(
            [
                street,
                street,
                street,
                f"{english.building_number()} {place.street_name()}",
                f"{english.secondary_address()} {street}",
                f"{street} {english.secondary_address()}",
            ]
        ).replace("\n", random.choice([", ", "\n", " "]))

    def _address(self, place: Faker) -> str:
        random, english = self._random, self._places[0]
        lines = str(place.address()).splitlines()
        if random.random() < 0.4:
            town = [
                place.city(),
                *random.sample([english.state_abbr(), place.postcode(), english.country()], random.randint(0, 3)),
            ]
            lines = [self._street(place), *town]
        return random.choice([", ", ", ", "\n", " "]).join(lines)
