import io

import numpy as np
import pandas as pd
import pytest

from capteach import basics, datasets, fieldwork, multiple, open_population, removal, simulate, single


def read(text, **options):
    return fieldwork.read(text.encode(), **options).studies


def only(text, **options):
    [study] = read(text, **options)
    return study


def analysed(text, **options):
    return fieldwork.estimate(text.encode(), **options).studies


def test_one_bad_site_never_stops_the_rest():
    a, b, c, d = analysed("site,pass1,pass2,pass3\nA,30,11,4\nB,5,6,9\nC,4,-1,2\nD,9,3,1")
    assert a.findings[0].value == removal.mle([30, 11, 4]).value
    assert b.findings[0].value == np.inf
    assert "do not fall" in b.findings[0].notes[0]
    assert "no upper limit" in b.sentence
    assert (c.problem, c.findings) == ("Row 4, column 'pass2': -1 is negative.", ())
    assert d.seen == 13


def test_a_last_blank_is_a_pass_not_fished_and_an_inner_one_is_refused():
    short, gap, zero = read("site,pass1,pass2,pass3,pass4\nA,31,12,5,\nB,31,,5,2\nC,18,9,0,2")
    assert short.counts == {"catches": [31, 12, 5]}
    assert gap.problem.startswith("Row 3, column 'pass2': it is blank")
    assert zero.counts == {"catches": [18, 9, 0, 2]}


def test_only_the_first_recapture_and_last_release_may_be_blank():
    table = "caught,recaptured,released\n20,{},20\n25,{},{}\n22,9,{}"
    assert multiple.schnabel(**only(table.format("", 5, 25, "")).counts).value == pytest.approx(
        98.6, abs=0.05
    )
    assert only(table.format(0, "", 25, 22)).problem.startswith("Row 3, column 'recaptured'")
    assert only(table.format(0, 5, "", 22)).problem.startswith("Row 3, column 'released'")


@pytest.mark.parametrize(
    ("table", "first"), [("M,C,R\n330,795,27", "recaptured"), ("n,m,R\n20,0,20\n25,5,25", "released")]
)
def test_a_bare_r_is_asked_about(table, first):
    with pytest.raises(ValueError, match=f"What does column 'R' mean.*Give --column R={first} or"):
        read(table)


def test_the_answer_about_r_is_taken():
    assert only("M,C,R\n330,795,27", columns={"R": "recaptured"}).counts == dict(datasets.carp)
    assert only("M,n,m\n330,795,27").counts == dict(datasets.carp)


def test_releases_that_look_like_new_marks_are_asked_about():
    table = "caught,recaps,retMark\n20,0,20\n25,5,20\n22,9,13"
    assert "--column retMark=new" in only(table).problem
    for meaning, estimate in (("new", 98.6), ("released", 90.7)):
        counts = only(table, columns={"retMark": meaning}).counts
        assert multiple.schnabel(**counts).value == pytest.approx(estimate, abs=0.05)


def test_a_column_of_marks_at_large_is_a_census_and_new_marks_are_asked_about():
    assert only("marked,caught,recaptured\n0,20,0\n20,25,5\n39,22,9").counts["released"] == [20, 24, 22]
    assert "--column marked=new" in only("marked,caught,recaptured\n20,20,0\n20,25,5\n13,22,9").problem
    assert len(read("marked,caught,recaptured\n20,30,4\n50,25,5")) == 2


def test_lost_zeros_are_named_and_padded_only_on_request():
    table = "ch\n1010\n110\n11"
    assert "leading zeros were probably lost" in only(table).problem
    assert only(table, occasions=4).histories.to_dict() == {"1010": 1, "0110": 1, "0011": 1}
    assert "longer than the 3 occasions" in only(table, occasions=3).problem
    assert "leading zeros" in read("ch,sex\n1010,F\n11,M")[1].problem


@pytest.mark.parametrize("text", ["ch\n1101\n1.01", "1101 1;\n1.01 1;", "d1,d2,d3\n1,.,1\n0,1,1"])
def test_not_sampled_is_not_zero(text):
    assert "not sampled is not zero" in only(text).problem.lower()


def test_a_repeat_counts_once_and_leading_zeros_make_another_tag():
    study = only(
        "tag,date\nA7,2024-05-01 08:00\nA7,2024-05-01 17:30\n007,2024-05-01\n7,2024-05-02\na7,2024-05-02"
    )
    assert study.histories.to_dict() == {"11": 1, "10": 1, "01": 1}
    assert "counted once: A7 on 2024-05-01." in study.notes[2]
    assert study.notes[3:] == (
        "Taken to be the same tag: A7 and a7.",
        "Taken to be different tags: 007 and 7.",
    )


@pytest.mark.parametrize(
    "table",
    [
        "tag,occasion\na,day1\nb,day10\na,day2\nb,day2",
        "id,day1,day10,day2\na,1,0,1\nb,0,1,1",
        "day,caught,recaptured\nday1,1,0\nday10,1,1\nday2,2,1",
    ],
)
def test_occasions_take_their_natural_order_and_show_it(table):
    report = fieldwork.estimate(table.encode())
    assert report.studies[0].study.counts["caught"] == [1, 2, 1]
    assert "occasions: day1, day2, day10" in repr(report)


def test_occasions_can_be_listed():
    table = "tag,session\na,summer\na,spring\nb,summer"
    assert "--occasions" in only(table).problem
    assert only(table, occasions="Spring,summer,autumn").counts["caught"] == [1, 2, 0]
    assert only("tag,night\na,1\na,3", occasions=4).counts["caught"] == [1, 0, 1, 0]
    assert only("tag,visit\na,fourth\na,first\nb,second").occasions == ["first", "second", "fourth"]
    assert "Row 2" in only(table, occasions=["spring", "autumn"]).problem


def test_dates_are_asked_about_only_if_their_order_depends_on_it():
    table = "tag,date\na,01/02/2024\na,02/01/2024\nb,02/01/2024"
    assert "--dates day-first" in only(table).problem
    assert only(table, dates="day-first").counts["caught"] == [2, 1]
    assert only(table, dates="month-first").counts["caught"] == [1, 2]
    assert only("tag,date\na,02/05/2024\na,01/05/2024\nb,02/05/2024").counts["caught"] == [1, 2]
    assert "'2024-13-45' is not a date" in only("tag,date\na,2024-05-01\na,2024-13-45").problem


def test_a_negative_count_is_seen_and_not_released():
    for text in ("110 3;\n010 -2;\n101 4;", "ch freq\n110 3\n010 -2\n101 4"):
        [analysis] = analysed(text)
        assert (analysis.seen, analysis.study.counts["released"]) == (9, [7, 3, 4])
        assert analysis.findings[0].value == multiple.darroch([7, 5, 4], [0, 3, 4], [7, 3, 4]).value


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("/* a;\nb */\n110 3;\n010 2\n101 4;", 4),
        ("110 3;\r\n\r\n010 2", 3),
        ("110 3\n010 2;", 1),
        ("110 3\n010 2", 1),
    ],
)
def test_a_missing_semicolon_is_refused_by_line(text, line):
    with pytest.raises(ValueError, match=f"Line {line}: .*semicolon"):
        read(text, name="voles.inp")


def test_groups_and_covariates_of_a_mark_file_are_asked_about():
    text = "/* voles */\n0110  1  0  21.5;  /* tag 07 */\n1010\t0 -1\n 19.0 ;"
    with pytest.raises(ValueError, match="--groups"):
        read(text)
    female, male = read(text, groups="female,male")
    assert (female.labels, female.counts["caught"]) == ({"group": "female"}, [0, 1, 1, 0])
    assert male.counts["released"] == [1, 0, 0, 0]
    assert read(f"glabel(1)=F;glabel(2)=M;{text}", name="a.inp")[1].labels == {"group": "M"}


def test_columns_go_by_heading_and_not_by_values():
    study = only("first,second,third,total,freq\n1,0,1,2,1\n0,1,1,2,1")
    assert study.histories.to_dict() == {"101": 1, "011": 1}
    assert only("reach,first,second,area\n2,30,11,140.5").counts == {"catches": [30, 11]}
    coho, cutt = read("site,coho1,coho2,cutt1,cutt2\nA,9,3,7,2")
    assert (cutt.labels, coho.counts) == ({"site": "A", "series": "cutt"}, {"catches": [9, 3]})
    with pytest.raises(ValueError, match="--layout removal"):
        read("site,day1,day2,day3\nA,30,11,4")
    with pytest.raises(ValueError, match="none like it numbered 2"):
        read("pass1,pass3\n30,11")


def test_remarks_do_not_split_a_study_and_a_trap_is_asked_about():
    rows = ["a,1,left,", "b,1,right,wet", "a,2,right,", "c,2,left,"]
    table = "\n".join(["tag,night,trap,condition", *rows])
    with pytest.raises(ValueError, match=r"Row 4, column 'trap'.*--ignore"):
        read(table)
    assert only(table, ignore="trap").counts["recaptured"] == [0, 1]
    assert len(read(table, by="trap")) == 2
    with pytest.raises(ValueError, match="Row 3, column 'lake': it is blank"):
        read("lake,caught,recaptured\nA,20,0\n,25,5")


def test_deaths_are_taken_out_of_the_releases():
    assert only("caught,recaptured,deaths\n20,0,1\n25,5,2\n22,9,").counts["released"] == [19, 23, 22]
    tags = "tag,night,fate\na,1,released\nb,1,dead\na,2,\nc,2,{}\nc,3,alive"
    assert only(tags.format("released")).counts["released"] == [1, 2, 1]
    assert "Row 5, column 'fate': this animal was not released" in only(tags.format("dead")).problem


def test_sheets_that_could_be_silently_misread_are_not():
    assert (
        "--column marked=new" in only("date,caught,recaptured,marked\n1 May,20,0,20\n2 May,25,5,20").problem
    )
    assert "'lost' is not a tag" in only("tag,night\nlost,1\nlost,2").problem
    assert only("day,new,recaps\n1,20,0\n2,20,5").counts["caught"] == [20, 25]
    assert only("site,pass,count\nA,1,9\nA,2,3\nA,3,").counts == {"catches": [9, 3]}
    assert "Effort was not used" in repr(fieldwork.read(b"pass1,pass2,effort1,effort2\n9,3,10,20"))
    with pytest.raises(ValueError, match="tag 'a' has '' here, and 'F' above"):
        read("tag,night,sex\na,1,F\nb,1,M\na,2,")


def test_passes_in_rows_are_grouped_by_their_visit():
    may, june = read(
        "sample,date,pass,catch\n1,2024-05-01,1,9\n1,2024-05-01,2,3\n2,2024-06-01,1,8\n2,2024-06-01,3,1"
    )
    assert (may.labels, may.counts) == ({"date": "2024-05-01", "sample": "1"}, {"catches": [9, 3]})
    assert "The passes are 1, 3" in june.problem


def test_an_unlabelled_sum_is_asked_about():
    table = "catch,effort\n50,2\n30,2\n20,2\n100,6"
    with pytest.raises(ValueError, match="--last-row"):
        read(table)
    assert [len(only(table, last_row=kind).counts["catches"]) for kind in ("totals", "data")] == [3, 4]
    assert len(read("site,pass1,pass2\nA,9,3\nB,7,2\n,16,5")) == 2


def as_layouts(grid):
    s, rows = grid.shape[1], grid.tolist()
    found = basics.histories(grid).to_dict()
    captures = [(a, i) for a, row in enumerate(rows) for i in range(s) if row[i]]
    return {
        "ch": pd.DataFrame({"ch": list(found), "freq": list(found.values())}),
        "inp": "".join(f"{ch} {count};\n" for ch, count in found.items()).encode(),
        "matrix": pd.DataFrame(rows, columns=[f"y{1998 + i}" for i in range(s)]),
        "tags": pd.DataFrame(
            [(f"{a:03}", pd.Timestamp(2024, 5, 10 + i)) for a, i in captures], columns=["tag", "date"]
        ),
    }


def saved(frame, kind):
    if kind == "frame" or isinstance(frame, bytes):
        return frame
    if kind in ("csv", "tsv"):
        return frame.to_csv(index=False, sep="," if kind == "csv" else "\t").encode()
    file = io.BytesIO()
    frame.to_excel(file, index=False, engine={"xlsx": "openpyxl", "ods": "odf"}[kind])
    return file.getvalue()


@pytest.mark.parametrize("kind", ["frame", "csv", "tsv", "xlsx", "ods"])
@pytest.mark.parametrize("layout", ["ch", "inp", "matrix", "tags"])
def test_every_layout_and_kind_of_file_agrees_with_direct_calls(layout, kind):
    grid = simulate.lives(80, 5, 0.35, survival=0.9, births=8, seed=1).histories
    source, study = saved(as_layouts(grid)[layout], kind), basics.histories(grid)
    found = {each.method: each for each in fieldwork.estimate(source).studies[0].findings}
    direct = {
        f"multiple.{name}": getattr(multiple, name)(grid) for name in ("m0", "mt", "mb", "chao", "jackknife")
    }
    direct["multiple.darroch"] = multiple.darroch(study.caught, study.recaptured)
    for method, result in direct.items():
        assert found[method][3:7] == pytest.approx((result.value, result.se, *result.interval()))
    sizes = [
        each.value for each in fieldwork.estimate(source, open=True).studies[0].findings if each.recommended
    ]
    assert sizes == open_population.jolly_seber(grid).size.value[1:-1].tolist()


def test_the_layouts_of_counts_agree_with_direct_calls():
    squirrels = datasets.squirrel_frequencies.frequencies
    expected = {
        "n1,n2,m2\n330,795,27": single.chapman(**datasets.carp),
        "ch,freq\n11,27\n10,303\n01,768": single.chapman(**datasets.carp),
        "times,animals\n" + "".join(f"{k},{f}\n" for k, f in enumerate(squirrels, 1)): multiple.chao(
            frequencies=squirrels
        ),
        ",".join(f"f{k + 1}" for k in range(len(squirrels))) + f"\n{str(squirrels)[1:-1]}": multiple.chao(
            frequencies=squirrels
        ),
        "pass,catch\n2,11\n1,30\n3,4": removal.mle([30, 11, 4]),
        "catch;effort\n50,5;2\n30;2,5\n20;2": removal.leslie([50.5, 30, 20], [2, 2.5, 2]),
        "sample,recap\n1,no\n1,no\n2,yes\n2,no\n3,yes": multiple.darroch([2, 2, 1], [0, 1, 1]),
        "pass1,pass2,pass3,pass4,pass5,pass6,pass7\n" + str(datasets.darters.catches)[1:-1]: removal.schnute(
            **datasets.darters
        ),
    }
    for text, result in expected.items():
        [analysis] = analysed(text)
        [best] = [each for each in analysis.findings if each.recommended]
        assert (best.name, best.value, best.upper) == (result.name, result.value, result.upper), text


@pytest.mark.parametrize(
    ("fault", "wanted"),
    [
        ({}, "multiple.darroch"),
        ({"heterogeneity": 0.7}, "multiple.chao"),
        ({"response": 0.35}, "multiple.mb"),
    ],
)
def test_the_recommendation_follows_the_fault(fault, wanted):
    random, right = simulate.stream(1), 0
    for _ in range(10):
        cv = fault.get("heterogeneity", 0)
        chance, grid = 0.3 * random.choice([1 - cv, 1 + cv], 400), np.zeros((400, 6), int)
        for i in range(6):
            grid[:, i] = random.random_sample(400) < chance * np.where(
                grid.any(1), fault.get("response", 1), 1
            )
        right += fieldwork.estimate(as_layouts(grid)["inp"]).studies[0].findings[0].method == wanted
    assert right >= 8


def test_open_needs_to_know_who_was_seen_again():
    capsids = pd.DataFrame(dict(datasets.capsids))
    assert (
        "seen_again" in fieldwork.estimate(capsids.drop(columns="seen_again"), open=True).studies[0].problem
    )
    [analysis] = fieldwork.estimate(capsids, open=True).studies
    assert "between 454 on occasion 12" in analysis.sentence
