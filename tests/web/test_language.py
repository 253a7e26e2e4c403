"""The catalogue is whole, and nothing on the stakeholders' screens goes round it."""

import re
import sys

import pytest
from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

import hcrlab
from hcrlab import language
from hcrlab.controls import control
from hcrlab.figures import FIGURES, compare
from hcrlab.fishery import bundled_names
from hcrlab.fishery.estimates import FitProblem, Fitted
from hcrlab.language_choice import in_language
from hcrlab.meeting.board import board_of
from hcrlab.meeting.decision import terms_of
from hcrlab.rules import Advice, Rule, families
from hcrlab.rules.description import describe
from scripts import messages
from tests.published_advice import ASKED
from tests.uploads import CURVES, TABLE, as_guessed, upload
from tests.web.documents import words_in

PSEUDO = "el"
GREEK = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "αβψδεφγηιξκλμνοπϙρστθωϝχυζΑΒΨΔΕΦΓΗΙΞΚΛΜΝΟΠϘΡΣΤΘΩϜΧΥΖ"
)
PROSE = re.compile(r"[A-Za-z]{2,}[,.:]? [a-z]{2,}\b|\b[A-Z][a-z]{3,}\b")
NEVER_TRANSLATED = {"inputs", "citation", "formula", "parameter_schema", "font", "family", "shadow", "textposition"}


@pytest.fixture(scope="module")
def wanted():
    return messages.template()


def disguised(message):
    return re.sub(r"(\{[^{}]*\}|</?\w+>)|[A-Za-z]", lambda found: found[1] or found[0].translate(GREEK), message)


@pytest.fixture(scope="module")
def locales(wanted, tmp_path_factory):
    """A language that is English in Greek letters."""
    file = tmp_path_factory.mktemp("locales") / f"{PSEUDO}.po"
    catalogue = messages.update(file, wanted)
    for message in filter(lambda own: own.id, catalogue):
        message.string = tuple(map(disguised, message.id)) if message.pluralizable else disguised(message.id)
    with file.open("wb") as target:
        write_po(target, catalogue)
    return file.parent


@pytest.fixture
def abroad(locales, client, monkeypatch):
    monkeypatch.setattr(language, "LOCALES", locales)
    for name, module in list(sys.modules.items()):
        if name.startswith("hcrlab.") and hasattr(module, "LANGUAGES"):
            monkeypatch.setattr(module, "LANGUAGES", ("en", PSEUDO))

    def ask(path, body=None, status=200, method=None):
        method = method or ("GET" if body is None else "POST")
        answer = client.request(method, f"/api/v1/{path}", json=body, headers={"Accept-Language": PSEUDO})
        assert answer.status_code == status, answer.text
        return answer.json()

    return ask


def english_in(answer, key=""):
    if isinstance(answer, dict):
        return {found for key, own in answer.items() if key not in NEVER_TRANSLATED for found in english_in(own, key)}
    if isinstance(answer, list):
        return {found for own in answer for found in english_in(own, key)}
    return {f"{key}: {answer}"} if isinstance(answer, str) and PROSE.search(answer) else set()


def test_every_language_has_every_message_with_its_fields(wanted):
    assert len(wanted) > 500
    for file in language.LOCALES.glob("*.po"):
        with file.open("rb") as source:
            assert list(messages.faults(read_po(source), wanted)) == [], file.name


@pytest.mark.parametrize(
    ("english", "french", "fault"),
    [
        ("Below {tac:,.0f} t", "Sous {tac:,.0f} t", None),
        ("Below {tac:,.0f} t", "", "not translated"),
        ("Below {tac:,.0f} t", None, "not translated"),
        ("Below {tac:,.0f} t", "Sous {tac} t", "fields differ"),
        ("Below {tac:,.0f} t", "Sous {tac:,.0f t", "fields differ"),
        ("{} price", "Prix", "fields differ"),
        ("See <a>this</a>", "Voir ceci", "fields differ"),
        ("{n, plural, one {year} other {# years}}", "{n, plural, one {an} other {# ans}}", None),
        ("{n, plural, other {# by {who}}}", "{n, plural, other {# par {qui}}}", "fields differ"),
        (("{who} once", "{who} {count} times"), ("{who} une fois", "{who} {count} fois"), None),
        (("{who} once", "{who} {count} times"), ("une fois", "{who} {count} fois"), "fields differ"),
        (("{who} once", "{who} {count} times"), ("{who} une fois", ""), "not translated"),
    ],
)
def test_a_missing_or_broken_translation_is_found(english, french, fault):
    source, catalogue = Catalog(), Catalog(locale="fr")
    source.add(english)
    if french is not None:
        catalogue.add(english, french)
    found = list(messages.faults(catalogue, source))
    assert [fault in own for own in found] == [True] if fault else found == []


def test_updating_keeps_translations_and_gives_files_without_lines(tmp_path):
    file, source = tmp_path / "fr.po", Catalog()
    source.add("Catch", locations=[("frontend/src/a.tsx", 7)])
    messages.update(file, source)
    file.write_text(file.read_text().replace('msgid "Catch"\nmsgstr ""', 'msgid "Catch"\nmsgstr "Capture"'))
    source.add("Stock")
    assert list(messages.faults(messages.update(file, source), source)) == ["not translated: Stock"]
    assert '#: frontend/src/a.tsx\nmsgid "Catch"\nmsgstr "Capture"' in file.read_text()


@pytest.mark.parametrize(
    ("read", "source", "expected"),
    [
        (messages.in_python, 'tr("A {x}" " b", x=1); tr(declared)', ["A {x} b"]),
        (messages.in_python, 'control(1, "A", help="B", unit="C", choices={"d": "D"})', ["A", "B", "C", "D"]),
        (messages.in_python, 'tr_plural("A", "As", n)', [("A", "As")]),
        (messages.in_python, 'tr(f"A {x}"); tr("A" + x); tr("{}".format(x)); tr_plural(a, b, 1)', [None] * 4),
        (messages.in_page, """<p>It's {t("A")} {rich(\n'"B"', {})} {t(declared)} {at("no")}</p>""", ["A", '"B"']),
        (messages.in_page, 't(`A ${x}`); t("A" + x); msg(x ? "A" : "B")', [None] * 3),
    ],
)
def test_messages_are_found_and_so_is_one_that_is_put_together(read, source, expected):
    assert [found.message for found in read("file", source)] == expected


def test_a_templates_messages_are_found(tmp_path):
    (file := tmp_path / "page.jinja").write_text('{{ tr("A {x}", x=1) }} {{ tr_plural("B", "Bs", 2) }}')
    assert [found.message for found in messages.in_template("file", file)] == ["A {x}", ("B", "Bs")]


def test_babels_lexer_finds_no_message_of_the_pages_that_we_miss(wanted):
    files = [file for file in (messages.ROOT / "frontend/src").rglob("*.ts*") if ".test." not in file.name]
    keywords = dict.fromkeys(("t", "rich", "msg"))
    theirs = {found[1] for file in files for found in extract_from_file("javascript", file, keywords)}
    assert theirs
    assert [message for message in theirs if message not in wanted] == []


def whole_meeting(abroad, client, futures):
    """All that its screens are sent, and each refusal, from the start to the end."""
    abroad("meetings", futures | {"title": "1", "sectors": ["2"], "shortlist": [{}]}, 201)
    code = abroad("meetings/1")["code"]
    yield abroad("invitation", {"code": code})
    client.post("/api/v1/seat", json={"code": code, "name": "3", "sector": "2"}).raise_for_status()
    abroad("meetings/1/proposals", {"rule": "constant", "set": {"tac": 10**6}, "name": "4"}, 201)
    client.put("/api/v1/meetings/1/approvals/1", json={"approved": True}).raise_for_status()
    client.put("/api/v1/meetings/1/priorities", json={"weights": {"aav": 50}}).raise_for_status()
    yield abroad("meetings/1")
    for choice in ("accept", "reject"):
        for proposal in (1, 2):
            client.put(f"/api/v1/meetings/1/votes/{proposal}", json={"vote": choice}).raise_for_status()
        yield abroad("meetings/1?narrow=true")
    yield abroad("meetings/1/proposals/1", {"hidden": True}, 409, "PUT")["problem"]
    yield abroad("meetings/1/decisions", {"proposal": 2, "reasons": ""}, 422)["problem"]
    yield abroad("meetings/1/proposals", {"name": "5"}, 409)["problem"]
    yield abroad("meetings/1/approvals/9", {"approved": True}, 404, "PUT")["problem"]
    yield abroad("meetings/1/participants/9", {"action": "remove"}, 404, "PUT")["problem"]
    yield abroad("meetings/1/participants/1", {"action": "move", "sector": "9"}, 422, "PUT")["problem"]
    yield abroad("meetings/1/decisions", {"proposal": 9, "reasons": "6"}, 422)["problem"]
    abroad("meetings/1/decisions", {"proposal": 1, "reasons": "6"}, 201)
    yield abroad("meetings/1/decisions", {"proposal": 1, "reasons": "6"}, 409)["problem"]
    yield abroad("meetings/1/proposals", {"name": "5"}, 409)["problem"]
    for ending in ("docx", "html"):
        yield words_in(client.get(f"/api/v1/meetings/1/table.brief.{ending}?language={PSEUDO}").content)
    (decision,) = abroad("meetings/1")["decisions"]
    yield [decision[shown] for shown in ("name", "description", "by", "exceptions")]
    with in_language(PSEUDO):
        terms = terms_of(board_of(client.app.state.store, 1))
    yield [re.sub(r"\{.*", "", words) for term in terms for words in term]


@pytest.mark.parametrize("name", bundled_names())
def test_no_english_reaches_the_stakeholders_screens(abroad, client, name):
    english = client.get(f"/api/v1/fisheries/{name}").json()
    info = abroad(f"fisheries/{name}")
    futures = {"fishery": name, "replicates": 2, "years": 5}
    answers = [info, abroad("fisheries")]
    answers.append(abroad("evaluate", futures | {"figures": list(FIGURES), "against": {}}))
    limits = {"max_tac": 900, "min_tac": 1, "max_increase": 0.1, "survey_trigger": 1, "missing_cut": 0.1}
    for family in info["families"]:
        asked = futures | {"rule": family, "set": limits | ({"min_tac": None} if family == "constant-effort" else {})}
        answers += [abroad("evaluate", asked | {"figures": ["diagram"]}), abroad("replay", asked | {"future": 0})]
    assert client.get(f"/api/v1/fisheries/{name}").json() == english
    answers += [*whole_meeting(abroad, client, futures), abroad(f"fisheries/{name}/objectives")["labels"]]
    assert sorted(english_in(answers)) == []


@pytest.mark.parametrize("name", bundled_names())
def test_no_english_reaches_compare(abroad, client, name):
    asked = {"fishery": name, "replicates": 2, "years": 5, "against": {}}
    answers = [abroad("compare", asked | {"figures": list(compare.FIGURES)})]
    answers += [abroad(f"compare/{part}", asked) for part in ("robustness", "same-risk")]
    answers.append(words_in(client.post(f"/api/v1/table.brief.html?language={PSEUDO}", json=asked).content))
    assert sorted(english_in(answers)) == []


def test_no_setting_of_any_family_is_put_in_english(abroad, trl):
    said = []
    with in_language(PSEUDO):
        for name, family in families().items():
            for own in family.controls(trl.context):
                for value in own.choices or (None, own.low, own.high, own.when_on, 1, 2, -1, 0.5):
                    try:
                        changed = trl.candidate(name, {own.key: value})
                        said += [changed.label, describe(changed.rule, trl.context)]
                    except hcrlab.InputError as error:
                        said.append(error.brief)
    assert sorted(english_in(said)) == []


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        ("evaluate", {"fishery": "trl", "replicates": 10**5}, 422),
        ("evaluate", {"fishery": "trl", "replicates": 2000, "years": 100}, 422),
        ("evaluate", {"fishery": "trl", "rule": "rhcr77"}, 422),
        ("evaluate", {"fishery": "trl", "rule": "saved:9"}, 422),
        ("evaluate", {"fishery": "trl", "period": [1, 2]}, 422),
        ("fisheries/trl/rules", {"name": " "}, 422),
        ("invitation", {"code": "ABCDEF"}, 404),
    ],
)
def test_a_refusal_is_not_in_english(abroad, path, body, status):
    refusal = abroad(path, body, status)
    assert english_in([refusal["problem"]]) == set()
    assert refusal["detail"].startswith(f"{refusal['field']}: {refusal['problem']}")


def test_a_refusal_gives_its_problem_without_the_list_of_keys(client):
    refusal = client.post("/api/v1/evaluate", json={"fishery": "trl", "rule": "rhcr77"}).json()
    assert refusal["problem"] == 'there is no rule "rhcr77". Did you mean "rhcr7"?'
    assert "Choose from: " in refusal["detail"]


def test_a_rule_with_plain_strings_keeps_them_among_translated_ones(abroad, trl):
    class Own(Rule):
        title = "Mine"
        shares: dict[str, float] = control({}, "Say of {}", "Mine too.", unit="parts", each="index")

        def advise(self, seen):
            return Advice(seen.last_open_tac())

        def in_words(self, context):
            return "Keep {it}."

    with in_language(PSEUDO):
        found = next(own for own in Own.controls(trl.context) if own.key == "shares.preseason1")
        described = describe(Own(max_tac=1500), trl.context)
    assert (found.label, found.unit) == (f"Say of {disguised(trl.context.indices['preseason1'])}", "parts")
    assert described == "Keep {it}. " + disguised("It is never set above 1.500 t.")


def test_a_fit_that_release_0_1_stored_gets_its_codes():
    problems = [
        "the stock cannot supply the catches: in one year 2.00% is lacking",
        "the data cannot tell the value of recruitment.unfished_spawners, biology.natural_mortality",
    ]
    stored = {"converged": False, "problems": problems, "objective": 1.0, "components": {}, "estimates": []}
    fit = Fitted.model_validate(stored)
    assert fit.failed_by(FitProblem.CATCH_NOT_TAKEN)
    assert fit.failed_by(FitProblem.UNDETERMINED, "biology.natural_mortality")
    assert not fit.failed_by(FitProblem.UNDETERMINED, "recruitment.steepness")
    reworded = Fitted.model_validate(fit.model_dump(mode="json") | {"problems": ["?", "?"]})
    assert reworded.causes == fit.causes


def test_one_room_can_mix_languages(abroad, client):
    body = {"fishery": "trl", "title": "RAG", "sectors": ["TIB"], "replicates": 2, "shortlist": [{"rule": "rhcr7"}]}
    abroad("meetings", body, 201)
    foreign, english = str(abroad("meetings/1")), client.get("/api/v1/meetings/1").text
    for words in ("Current TAC", "Stock above its limit"):
        assert disguised(words) in foreign
        assert words in english
        assert disguised(words) not in english


@pytest.mark.parametrize("fishery", bundled_names())
def test_advice_has_no_english(abroad, fishery):
    worked = abroad(f"fisheries/{fishery}/advice/draft", {"example": True})
    assert english_in([worked, abroad(f"fisheries/{fishery}/advice/draft", {})]) == set()


def test_a_generated_caveat_is_stored_as_it_always_was_and_read_in_any_language(abroad, client):
    files = as_guessed(client, [upload("t.csv", TABLE)])
    name = abroad("fisheries", {"form": CURVES | {"title": "Mine", "simulated": True}, "files": files}, 201)["name"]
    stored = client.get(f"/api/v1/fisheries/{name}").json()["caveat"]
    assert stored.startswith("The data are simulated, not real. Assumed: natural mortality; ages, and mass at age; ")
    said = abroad(f"fisheries/{name}")
    assert (said["caveat"], english_in(said["description"])) == (disguised(stored), set())


def test_the_search_for_a_compromise_answers_in_no_english(abroad, client):
    shortlist = [{"rule": "constant", "set": {"tac": 300}}]
    body = {"fishery": "trl", "replicates": 2, "years": 5, "title": "1", "sectors": ["2", "3"], "shortlist": shortlist}
    abroad("meetings", body, 201)
    client.post("/api/v1/seat", json={"code": abroad("meetings/1")["code"], "name": "4", "sector": "2"})
    answers = [abroad("meetings/1/compromise", method="POST")]
    client.put("/api/v1/meetings/1/priorities", json={"weights": {"catch_mean": 50}}).raise_for_status()
    answers += [abroad("meetings/1/compromise", method="POST"), abroad("meetings/1")]
    assert answers[1]["added"]
    assert english_in(answers) == set()
    assert "Compromise 1" in [own["name"] for own in client.get("/api/v1/meetings/1").json()["proposals"]]


def test_an_adoptions_exception_is_recorded_in_every_language(abroad, client):
    rule = {"rule": "constant", "set": {"tac": 900}}
    abroad("meetings", {"fishery": "scrl", "replicates": 2, "title": "1", "sectors": ["2"], "shortlist": [rule]}, 201)
    abroad("meetings/1/decisions", {"proposal": 1, "reasons": "3"}, 201)
    abroad("fisheries/scrl/advice", ASKED | rule | {"tac": 900}, 201)
    (said,) = abroad("fisheries/scrl/advice")["kept"][0]["record"]["advised"]["adopted_despite"]
    assert english_in(said) == set()
    assert said in client.get(f"/api/v1/fisheries/scrl/advice/1/paper.html?language={PSEUDO}").text
    assert "“Stock typically grows by a fifth”" in client.get("/api/v1/fisheries/scrl/advice/1/paper.html").text
