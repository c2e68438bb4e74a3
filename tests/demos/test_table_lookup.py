import itertools

import numpy as np
import pytest

from capteach import demos

every_table = pytest.mark.parametrize("table", demos.table_lookup().controls[0].options)


def visible(demo):
    return [row for row in demo.widget.children[:-3] if row.layout.display != "none"]


@pytest.mark.parametrize(
    ("settings", "ours", "theirs"),
    [
        ({}, "0.030019 and 0.077324", "0.03004 and 0.0773"),
        ({"recaptured": 0}, "0.072022 and no upper limit", "0.0885"),
        ({"table": "A2"}, "57", "57"),
        ({"table": "A2", "reporting": 0.95, "power": 0.9, "inspected_share": 0.9}, "37,011", "27011"),
        ({"table": "A2", "alpha": 0.1}, "42", "42"),
        ({"table": "A3", "share_new": 0.55}, "1.34399869", "1.3439987 and 1.3139987"),
        ({"table": "A4"}, "3.111", "3.111"),
        ({"table": "A4", "occasions": 30}, "3.3327", "no cell for this"),
        ({"table": "A5", "x": 0}, "0.50000", "no cell for this"),
        ({"table": "A_K(S)", "survival": 0.74}, "1.667", "1.6773"),
    ],
)
def test_the_caption_has_our_value_and_the_printed_one(settings, ours, theirs):
    caption = demos.table_lookup(**settings).caption
    assert f"gives {ours}" in caption
    assert caption.endswith(f"has {theirs}.")


@every_table
def test_choosing_a_table_brings_its_own_sliders_and_each_moves_the_picture(table):
    demo = demos.table_lookup(table="A4")
    visible(demo)[0].value = table
    assert demo.picture() == demos.table_lookup(table=table).picture()
    assert [row.description for row in visible(demo)] == [control.label for control in demo.controls]
    for slider in visible(demo)[1:]:
        before = demo.widget.children[-2].value
        slider.value = slider.max
        assert demo.widget.children[-2].value != before


@every_table
def test_every_corner_of_every_table_stays_within_its_axes(table):
    demo = demos.table_lookup(table=table)
    assert demo.numbers.cells
    sliders = {slider.name: slider.extremes for slider in demo.controls[1:]}
    for corner in itertools.product(*sliders.values()):
        reading = demo.set(**dict(zip(sliders, corner, strict=True))).numbers
        low, high = reading.table.ylim
        assert np.all(((low < reading.curve) & (reading.curve < high)) | np.isinf(reading.curve))


def test_a_bad_setting_leaves_the_controls_as_they_were():
    demo = demos.table_lookup(table="A5")
    with pytest.raises(ValueError, match="Choose from: A1"):
        demo.set(table="A6")
    assert [control.name for control in demo.controls] == ["table", "x"]
