"""Handling the Explore page as a visitor does."""

from contextlib import contextmanager

GAMMA, MU, DEMAND = "Driver noise γ (minutes)", "Capacity softness μ", "Demand"
DELTA, ETA = "Destination noise δ (minutes)", "Mode noise η (minutes)"
_THUMB = 16  # pixels


def slider(page, name):
    return page.get_by_role("slider", name=name)


def pixel_of(page, name):
    """A function from the place of one of a slider's stops to where it is on the screen."""
    box, last = slider(page, name).bounding_box(), int(slider(page, name).get_attribute("max"))
    step, middle = (box["width"] - _THUMB) / last, box["y"] + box["height"] / 2
    return lambda place: (box["x"] + _THUMB / 2 + place * step, middle)


@contextmanager
def held(page, name):
    """Hold a slider's thumb down with the mouse. The block gets a function that moves it."""
    pixel = pixel_of(page, name)
    page.mouse.move(*pixel(int(slider(page, name).input_value())))
    page.mouse.down()
    yield lambda place: page.mouse.move(*pixel(place))
    page.mouse.up()
