from pinfold.support import progress


def test_the_time_left_follows_the_pace_of_the_current_stage(monkeypatch):
    moments = [
        (0, "a", 0.2),
        (0.5, "a", 0.3),
        (4, "a", 0.6),
        (5, "b", 0.7),
        (8, "b", 0.7),
        (9, "b", 0.8),
    ]
    pace, told = progress.Pace(), []
    for now, stage, done in moments:
        monkeypatch.setattr(progress.time, "monotonic", lambda now=now: now)
        left = pace.seconds_left(stage, done)
        told.append(left and round(left, 9))
    assert told == [None, None, 4, None, None, 8]
