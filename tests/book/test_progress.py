from book.progress import TimeLeft


def test_the_time_left_is_right_when_the_costs_are():
    """A unit takes 30 s. One worker does a, c and d, the other does b, and then comes the last."""
    now = 0
    progress = TimeLeft({"a": 1, "b": 4, "c": 2, "d": 1, "last": 2}, 2, lambda: now)
    lines = []
    for name, seconds, end in [("a", 30, 30), ("c", 60, 90), ("b", 120, 120), ("d", 30, 120)]:
        now = end
        lines.append(progress.finish(name, seconds))
    assert [line.split("about ")[1] for line in lines] == [
        "2:30 left",
        "1:30 left",
        *["1:00 left"] * 2,
    ]
    assert lines[1].startswith("[ 2/5]  30%  c: 60 s")
    assert progress.finish("last", 60) == "[ 5/5] 100%  last: 60 s"


def test_an_unchanged_step_is_no_measure_of_the_speed():
    progress = TimeLeft({"a": 50, "b": 1, "last": 3}, 1, iter([0, 10]).__next__)
    assert progress.finish("a", None).endswith("a: unchanged")
    assert progress.finish("b", 10).endswith("about 0:30 left")
