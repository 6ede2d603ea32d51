"""What offices call each role, for hints and for a first design."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from tirage_pipeline.readers.headers import fold

# A header that says the role itself; one that probably means it; one that might.
CERTAIN = 4
LIKELY = 3
POSSIBLE = 1

_ID = r"(id|ident|identifiant|identifier|identificatie|code|cod|key|cle|ref|reference|uid)"
_PLACE = r"(address|addr|adresse|adres|adr|endereco|building|bldg|batiment|bat|immeuble|pand)"
_DWELLING = (
    r"(dwellings?|logements?|logts?|logmts?|lgts?|log|homes|flats|apartments|appartements"
    r"|woningen|wohnungen|ganzwhg|viviendas|domicilios|abitazioni|alloggi"
    r"|units ?res|res(idential)? ?units|housing ?units)"
)
_NOT_A_COUNT = (
    rf"(?!.*\b({_ID}|type|surface|area|size|year|annee|date|status|statut|share|part|taux|rate"
    r"|price|prix|vacants?|sold|per|par)\b)"
)
_MUNICIPALITY = (
    r"(municipality|municipalite|commune|gemeente|gemeinde|municipio|comune|kommune|kommun|gmina)"
)
# Each pattern is sought among a header's words. The first that is found gives the score.
_PATTERNS: Mapping[str, list[tuple[float, str]]] = {
    "address_id": [
        (3.5, rf"^(?=.*\b{_PLACE}\b)(?=.*\b{_ID}\b)(?!.*\b(post|postal|zip|type)\b)"),
        (3.5, rf"^({_PLACE}{_ID}|{_ID}{_PLACE}|egid|bbl|rnb( id)?|id rnb|cle interop)$"),
        (3, rf"^(n|no|num|numero) {_PLACE}$|^uprn$"),
        (2, r"^(id|ident|identifiant|identifier|uid)$"),
        (1, r"\b(id|ident|identifiant)\b"),
    ],
    "municipality": [
        (3.8, rf"^(?=.*\b{_MUNICIPALITY})(?=.*({_ID}|insee|nr|nummer)\b)(?!.*\bancienne\b)"),
        (3.8, r"^((code|cod) ?)?(insee|depcom|codgeo|ggdenr|gdenr|lau2?|bfs nr|ags)( com)?$"),
        (3.5, rf"^{_MUNICIPALITY}$|^(code )?com$"),
        (3, rf"\b({_MUNICIPALITY}|town|city|ville|borough|arrondissement|arrdt|ggdename)\b"),
        (1, r"\b(county|locality|localite|woonplaats|mun|muni)\b"),
    ],
    "dwellings": [
        (3.5, rf"^{_NOT_A_COUNT}(?=.*\b(total|tot)\b).*\b{_DWELLING}\b"),
        (3, rf"^{_NOT_A_COUNT}.*\b(nb|nbr|nbre|n|num|aantal|anzahl)?{_DWELLING}\b"),
        (2, rf"^{_NOT_A_COUNT}.*\b(households|menages|units)\b"),
    ],
    "district": [
        (3.5, r"^(code )?(district|iris|quartier|wijk|buurt|ward|tract|setor)( ?code| id)?$"),
        (2, r"\b(district|iris|quartier|wijk|buurt|ward|tract|setor|neighbou?rhood)\b"),
    ],
    "rotation_group": [(3, r"\b(rotation|rot)\b")],
    "address_type": [(2, rf"^(?=.*\b{_PLACE}\b).*\b(type|categorie|category)\b")],
    # The rest are no roles of a design, but tell what a row is and what field staff need.
    "street": [
        (3, r"^(street|street name|rue|(nom|libelle) (de )?(la )?(voie|rue)|voie|road)$"),
        (3, r"^(straat|straatnaam|openbareruimte|strasse|strname|calle|nom seglogr)$"),
        (2, r"^(address|adresse|adres)\b(?!.*\b(id|code|type)\b)"),
    ],
    "house_number": [
        (3, r"^((house|street|blk|block) ?(number|no|nr|num)|number|numero( (de )?(voie|rue))?)$"),
        (3, r"^(num voie|no voie|huisnummer|hausnummer|deinr|num endereco)$"),
    ],
    "number_suffix": [(3, r"^(rep|suffix|suffixe|indice( de)? repetition|huisletter)$")],
    "postcode": [(3, r"^(post ?code|postal code|code postal|cp|zip( ?code)?|plz|cep)$")],
    "use": [
        (3, r"\b(use|usage|destination|affectation|nutzung|uso)\b|gebruiksdoel"),
        (2, r"\b(type|nature|kind|function|fonction|category|categorie)\b"),
    ],
    "measure": [
        (3, r"^(x|y|z|lon|lat|long|lng|longitude|latitude)$"),
        (3, r"\b(year|annee|date|floors?|etages?|area|surface|age|rooms?|pieces|group|groupe)\b"),
        (3, r"\b(flat|unit|door|porte|people|persons|residents|population|habitants)\b"),
    ],
}


def header_score(role: str, header: str) -> float:
    """From 0, for a header that says nothing of the role, to `CERTAIN`."""
    if fold(header) == fold(role):
        return CERTAIN
    words = _words(header)
    for score, pattern in _PATTERNS.get(role, ()):
        if re.search(pattern, words):
            return score
    return 0


@lru_cache(maxsize=10_000)
def is_known(header: str) -> bool:
    return any(header_score(role, header) for role in _PATTERNS)


def _words(header: str) -> str:
    """Headers such as "NbLogements" and "N° d'adresse" become "nb logements" and "n adresse"."""
    plain = unicodedata.normalize("NFD", header[:200]).encode("ascii", "ignore").decode()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower()
    return " ".join(re.findall(r"[a-z0-9]+", re.sub(r"\b[dl]'", "", spaced)))
