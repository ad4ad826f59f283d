from django.utils.html import conditional_escape

from kcportal.documents import (
    Column,
    Facts,
    Figure,
    Heading,
    Items,
    Marked,
    Prose,
    Section,
    Table,
    html_blocks,
    html_front,
    html_sections,
    to_html,
)
from tests.documents.reading import texts, tree
from tests.documents.samples import MARKUP, REPORT, RESULTS, paper, svg


def test_links_lead_somewhere_and_nothing_is_inline():
    page = tree(to_html(REPORT))
    ids = page.xpath("//@id")
    assert len(set(ids)) == len(ids)
    assert {link[1:] for link in page.xpath("//a/@href")} < set(ids)
    assert page.xpath("//script | //style | //@style") == []


def test_sections_come_one_by_one_with_the_numbers_of_the_whole():
    sections = html_sections(REPORT)
    assert [(section.key, section.number) for section in sections] == [
        ("introduction", "1"),
        ("analysis", "2"),
        ("references", "3"),
        ("budgets", "A"),
    ]
    (part,) = html_sections(REPORT, ["lab-a"], level=4)
    assert texts(tree(part.html), f"//h4[@id='{part.anchor}'] | //figcaption") == [
        "A.1 Lab A",
        "Figure A.1 The facility",
    ]


def test_the_front_stops_before_the_contents():
    assert texts(tree(html_front(REPORT)), "//h2 | //h3 | //nav") == [REPORT.title, "Abstract"]


def test_loose_blocks_are_numbered_only_within_their_document():
    assert "Table 1" not in html_blocks([RESULTS])
    assert "Table 1" in tree(html_blocks([RESULTS], within=REPORT)).text_content()


def test_a_table_can_be_scrolled_and_walked_by_keyboard_and_screen_reader():
    (region,) = tree(html_blocks([RESULTS])).xpath("//*[@role='group'][@tabindex='0']")
    assert region.get("aria-label") == "Degrees of equivalence, in units of 10−4"
    assert texts(region, ".//th[@scope='col']") == ["Equivalence", "Laboratory", "di", "U", "En"]
    assert texts(region, ".//th[@scope='rowgroup']") == ["Filter A", "Filter B"]
    assert texts(region, ".//tr[th[@scope='row']='Lab B']/td") == ["10.5", "3", "3.50*"]
    assert texts(region, ".//td/strong") == ["3.50*"]


def test_a_figure_is_an_image_with_a_description():
    graph, diagram = tree(to_html(REPORT)).xpath("//img")
    assert (graph.get("alt"), graph.get("src")[:26]) == ("All agree", "data:image/svg+xml;base64,")
    assert diagram.get("src").startswith("data:image/jpeg;base64,")


def test_markup_stays_text_everywhere():
    table = Table(MARKUP, MARKUP, [Column(MARKUP, group=MARKUP)], [[Marked(MARKUP)]], [MARKUP])
    figure = Figure(MARKUP, MARKUP, svg(), MARKUP)
    blocks = [Prose(MARKUP), Heading(MARKUP), Items([MARKUP]), Facts([(MARKUP, MARKUP)]), table, figure]
    page = tree(to_html(paper(sections=[Section(MARKUP, MARKUP, blocks)], title=MARKUP, mark=MARKUP)))
    assert page.text_content().count(MARKUP) == 14
    assert page.xpath("//b") == []
    assert page.xpath("//@alt | //@aria-label") == [MARKUP, "Graph", MARKUP]


def test_prose_keeps_its_lines_and_paragraphs():
    html = html_blocks([Prose("\none\r\n  two\r\n \r\nthree\n")])
    assert [[*paragraph.itertext()] for paragraph in tree(html).xpath("//p")] == [["one", "  two"], ["three"]]


def test_a_template_does_not_escape_it_again():
    html = html_blocks([Prose("<")])
    assert conditional_escape(str(html)) == html
