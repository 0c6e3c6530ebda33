"""Spanish, German, French and Dutch for our headers, and for the words in their cells."""

import re
import unicodedata

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def unaccented(text: str) -> str:
    """Text in small letters, without the accents of Western languages."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())


def key_of(header: str) -> str:
    """A header without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unaccented(header))


def _by_foreign_key(translations: dict[str, str]) -> dict[str, str]:
    return {
        key_of(spelling): english
        for english, words in translations.items()
        for word in words.split(",")
        for spelling in (word, word.translate(_UMLAUTS))
    }


# A foreign header is read exactly as its English one is, with the same rank and the same doubts.
_HEADERS = _by_foreign_key(
    {
        "member id": "barra, miembro, stab, stab nr, bauteil, barre, barre n, n barre, staaf, "
        "staaf nr, staafnummer",
        "mark": "marca, repère, merk",
        "name": "nombre, bezeichnung, nom, naam",
        "element": "elemento, onderdeel",
        "beam": "viga, träger, poutre, ligger, balk",
        "column": "pilar, columna, stütze, poteau, kolom",
        "no": "nr, número, nummer",
        "storey": "nivel, planta, piso, geschoss, ebene, stockwerk, etage, niveau, verdieping, "
        "bouwlaag",
        "collapse area": "área afectada, área de colapso, superficie afectada, einsturzfläche, "
        "betroffene fläche, surface affectée, surface effondrée, surface d'effondrement, "
        "instortingsoppervlak, getroffen oppervlak",
        "area": "superficie, fläche, surface, aire, oppervlak, oppervlakte",
        "type": "tipo, typ, soort",
        "member type": "tipo de barra, tipo de elemento, stabtyp, bauteiltyp, type de barre, "
        "type d'élément, staaftype",
        "location": "posición, ubicación, lage, emplacement, positie, ligging",
        "span": "luz, vano, spannweite, stützweite, portée, overspanning",
        "length": "longitud, länge, longueur, lengte",
        "length l": "longitud l, länge l, longueur l, lengte l",
        "bay width": "ancho de vano, crujía, feldbreite, largeur de travée, stramienmaat",
        "spacing": "separación, intereje, abstand, achsabstand, entraxe, espacement, hoh, "
        "hart op hart",
        "width": "ancho, breite, largeur, breedte",
        "depth": "canto, altura, höhe, hauteur, hoogte",
        "stories": "plantas, pisos, número de plantas, geschosse, geschosszahl, anzahl geschosse, "
        "stockwerke, étages, niveaux, nombre d'étages, verdiepingen, bouwlagen, "
        "aantal verdiepingen, aantal bouwlagen",
        "use type": "uso, nutzung, nutzungsart, affectation, destination, gebruik, functie, "
        "gebruiksfunctie",
        "persons": "personas, ocupantes, personen, personenzahl, personnes, effectif, "
        "aantal personen",
        "occupancy": "ocupación, belegung, occupation, bezetting",
        "consequence class": "clase de consecuencias, clase de consecuencia, schadensfolgeklasse, "
        "versagensfolgeklasse, classe de conséquences, classe de conséquence, gevolgklasse",
        "hours of use": "horas, horas de uso, stunden, nutzungsstunden, heures, "
        "heures d'utilisation, uren, gebruiksuren",
        "has gas": "gaz",
        "material": "werkstoff, baustoff, matériau, materiaal",
        "material no": "material nr, matériau n",
        "material type": "tipo de material, materialtyp, type de matériau",
        "failure mode": "modo, modo de fallo, versagensart, mode de ruine, mode de rupture, "
        "bezwijkvorm, bezwijkmechanisme",
        "check": "comprobación, nachweis, vérification, toets, toetsing",
        "status": "estado, statut, état",
        "result": "resultado, ergebnis, résultat, resultaat",
        "live share": "fracción variable, veränderlicher anteil, part variable, "
        "veranderlijk aandeel",
        "leading action": "acción, einwirkung, leiteinwirkung",
        "section": "sección, querschnitt, doorsnede",
        "section no": "querschnitt nr, quersch nr, section n",
        "section name": "name des querschnitts, nom de la section",
        "section start": "querschnitt anfang, querschnitt anfang i, section début, section début i",
        "profile": "perfil, profil, profiel",
        "room": "recinto, sala, raum, local, ruimte",
        "start node": "nudo inicial, nodo inicial, nudo i, nodo i, nudo 1, nodo 1, anfangsknoten, "
        "startknoten, knoten anfang, knoten nr anfang, knoten i, knoten 1, noeud initial, "
        "nœud initial, noeud début, nœud début, noeud de début, nœud de début, noeud origine, "
        "nœud origine, noeud 1, nœud 1, noeud i, nœud i, beginknoop, startknoop, knoop 1, knoop i",
        "end node": "nudo final, nodo final, nudo j, nodo j, nudo 2, nodo 2, endknoten, "
        "knoten ende, knoten nr ende, knoten j, knoten 2, noeud final, nœud final, noeud fin, "
        "nœud fin, noeud de fin, nœud de fin, noeud extrémité, nœud extrémité, noeud 2, nœud 2, "
        "noeud j, nœud j, eindknoop, knoop 2, knoop j",
        "node": "nudo, nodo, punto, knoten, noeud, nœud, knoop",
        "node no": "knoten nr, noeud n, nœud n, knoop nr, knoopnummer",
        "nodes": "nudos, nodos, noeuds, nœuds, noeuds n, nœuds n, knopen",
        "line no": "linie nr, ligne n, línea núm",
        **{
            f"global {axis}": f"globale koordinaten {axis}, coordonnées globales {axis}"
            for axis in "xyz"
        },
        **{
            f"coordinate {axis}": f"coordenada {axis}, koordinate {axis}, koordinaten {axis}, "
            f"{axis} koordinate, coordonnée {axis}, {axis} coördinaat"
            for axis in "xyz"
        },
        "is roof": "cubierta, dach, toiture, dak",
        "members": "barras, elementos, stäbe, bauteile, barres, staven",
    }
)

_YES_NO = {"yes": "sí, ja, oui, verdadero, wahr, vrai, waar", "no": "nein, non, nee"}
_WORDS = {
    name: _by_foreign_key(translations)
    for name, translations in {
        "Type": {
            "beam": "viga, vigas, vigueta, jácena, balken, träger, unterzug, riegel, poutre, "
            "poutres, solive, balk, balken, ligger, liggers",
            "roof beam": "viga de cubierta, dachträger, binder, sparren, poutre de toiture, "
            "arbalétrier, dakligger",
            "purlin": "correa, pfette, panne, gording",
            "column": "pilar, pilares, columna, columnas, soporte, stütze, stützen, stiel, poteau, "
            "poteaux, colonne, kolom, kolommen",
            "brace": "arriostramiento, riostra, verband, strebe, contreventement, schoor, "
            "windverband",
            "wall": "muro, wand, mur, voile, muur",
            "slab": "losa, forjado, decke, platte, dalle, vloer, plaat",
        },
        "Position": {
            "interior": "innen, intérieur, intérieure, binnen, midden",
            "perimeter": "borde, perimetral, fachada, rand, rive, bord, gevel",
            "corner": "esquina, ecke, eck, angle, coin, hoek",
        },
        "Use": {
            "office": "oficina, oficinas, büro, büros, bureau, bureaux, kantoor, kantoren",
            "residential": "vivienda, viviendas, residencial, wohnen, wohnung, logement, "
            "logements, habitation, wonen, woning",
            "hospital": "krankenhaus, hôpital, ziekenhuis",
            "industrial": "industria, industrie, industriel",
            "storage": "almacén, lager, stockage, entrepôt, opslag",
            "assembly": "pública concurrencia, versammlung, bijeenkomst",
            "school": "escuela, colegio, docente, schule, école, onderwijs",
            "retail": "comercial, comercio, verkauf, commerce, winkel",
            "car park": "aparcamiento, garaje, parkhaus, parkeergarage",
        },
        "Mode": {
            "bending": "flexión, biegung, buiging",
            "shear": "cortante, querkraft, schub, cisaillement, effort tranchant, dwarskracht, "
            "afschuiving",
            "compression": "compresión, pandeo, druck, knicken, flambement, druk, knik",
        },
        "Action": {
            "imposed": "sobrecarga, sobrecarga de uso, nutzlast, exploitation, opgelegd",
            "snow": "nieve, schnee, neige, sneeuw",
            "wind": "viento, vent",
        },
        "Gas": _YES_NO,
        "Relief": _YES_NO,
        "Roof": _YES_NO,
    }.items()
}
TRANSLATED = tuple(_WORDS)
"""The columns whose cells may be in another language."""


def english_key(header: str) -> str:
    """
    >>> english_key("Stützweite"), english_key("Nudo inicial"), english_key("Bay width")
    ('span', 'startnode', 'baywidth')
    """
    key = key_of(header)
    return _HEADERS.get(key, key).replace(" ", "")


def english_word(name: str, word: str) -> str:
    """A cell of our column `name` in English, if it is a foreign word that we know."""
    return _WORDS[name].get(key_of(word), word)
