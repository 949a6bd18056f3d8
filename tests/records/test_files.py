import json

import numpy as np

from vaxfit.files import write_csv, write_json


def test_json_has_a_line_for_each_key_and_none_for_each_number(tmp_path):
    content = {"é\n": np.eye(2), "rows": [{"x": np.float64("inf")}, {}], "none": [], 3: np.int8(1)}
    write_json(tmp_path / "a.json", content)
    text = (tmp_path / "a.json").read_text(encoding="utf-8")
    expected = {"é\n": [[1, 0], [0, 1]], "rows": [{"x": "inf"}, {}], "none": [], "3": 1}
    assert json.loads(text) == expected
    assert ' "é\\n": [[1.0, 0.0], [0.0, 1.0]],' in text.splitlines()


def test_cells_hold_plain_numbers_and_no_formula(tmp_path):
    cells = [np.float64(-0.1), np.int64(3), np.True_, np.inf, np.nan, None, " =1+1", "a,b"]
    write_csv(tmp_path / "a.csv", ["@name", "x"], [{"@name": cell, "x": 0} for cell in cells])
    found = (tmp_path / "a.csv").read_text().replace(",0\n", "|")
    assert found == "'@name,x\n-0.1|3|True|inf|||' =1+1|\"a,b\"|"
