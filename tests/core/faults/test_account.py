"""The account of arrays: each fate is told once, whichever block or process entered it."""

import pickle

from femframes_core._faults import Fate, Findings, FrameError, Interface, Remedy, conclude, notes_in

LOST = Fate.warning("Lost: {names}.", Remedy("Give `source`.", shell="Give --source."))
SKIPPED = Fate.note("Skipped: {names}.")


def sent(*processes):
    return [pickle.loads(pickle.dumps(findings.summary())) for findings in processes]


def test_a_fate_is_told_once_with_the_names_from_all_processes():
    first, second = Findings(), Findings()
    first.account.enter(LOST, "a", "b")
    first.account.enter(SKIPPED)
    second.account.enter(LOST, "b", "{names}")
    second.account.enter(SKIPPED, "c")
    [warning] = conclude(sent(first, second))
    assert warning.worded_for(Interface.SHELL) == "Lost: 'a', 'b', '{names}'. Give --source."
    assert notes_in(sent(first, second)) == ["Skipped: 'c'."]
    assert notes_in(sent(first)) == []


def test_refusals_make_one_warning_and_keep_their_remedies():
    findings = Findings()
    for name in "ab":
        findings.account.enter_failure(name, FrameError(f"{name!r} is local.", LOST.message.remedy))
    findings.account.enter_failure("c", FrameError("It has no rows."))
    [warning] = conclude(sent(findings))
    assert warning.worded_for(Interface.SHELL) == (
        "Left out: 'a', 'b', 'c'. 'a' is local. Give --source. The same goes for 'b'. 'c': It has no rows."
    )
