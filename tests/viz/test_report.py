from dataclasses import replace
from html.parser import HTMLParser

import eqcore
from eqcore.viz.report import report_html

HOSTILE = '</script><img src="x" onerror="alert(1)"> $name %{x}'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.words, self._open = [], [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += [name for name, _ in attributes]
        self._open = tag

    def handle_data(self, data):
        if self._open not in ("script", "style") and data.strip():
            self.words.append(data.strip())

    def after(self, words):
        return self.words[self.words.index(words) + 1]


def test_it_states_the_answer_and_fetches_nothing():
    page = Page(report_html(eqcore.solve(eqcore.load("braess"), gap=1e-8)))
    assert "The solve converged." in page.words
    assert round(float(page.after("Mean trip (minutes)")), 3) == 80
    assert page.after("Trips") == "4,000"
    assert not {"src", "href"} & set(page.attributes)


def test_names_stay_text():
    network = eqcore.load("braess")
    hostile = replace(
        network,
        name=HOSTILE,
        credit=HOSTILE,
        warnings=[HOSTILE],
        link_names=[HOSTILE] * network.link_count,
        node_ids=[HOSTILE + str(node) for node in network.node_ids],
        coordinates=None,
    )
    page, plain = (Page(report_html(eqcore.solve(each))) for each in (hostile, network))
    assert page.tags.count("script") == plain.tags.count("script") and "img" not in page.tags
    assert HOSTILE in page.words
    assert any("schematic" in words for words in page.words)


def test_an_unfinished_solve_says_so():
    result = eqcore.solve(eqcore.load("sioux-falls"), max_iterations=0)
    assert "stopped before it converged" in " ".join(Page(report_html(result)).words)


def test_demand_that_does_not_fit_gets_no_totals_that_look_like_an_answer():
    page = Page(report_html(eqcore.solve(eqcore.load("sioux-falls"), mu=0)))
    assert page.after("Least capacity scale that fits").startswith("1.9109")
    assert "Bottlenecks" in page.words and "Objective" not in page.words
