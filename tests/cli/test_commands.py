import json

import pytest

import pinfold

RATINGS = "rater,ratee,rating\nb,a,2\nc,b,-1\nc,d,3\n"


def test_the_plan_s_report_answers_first(command, write):
    done = command("plan", write(RATINGS), "--reverse", "--budget", 1)
    assert (
        done.stdout.splitlines()[0]
        == "Pin a to guarantee 2 of 4 followers (50.0%), up from 0 with no pin."
    )


@pytest.mark.parametrize("name", ["paper.csv", "paper.tsv.gz"])
def test_commands_equal_the_library(command, command_json, write, tmp_path, name):
    file = tmp_path / name
    assert (
        command("generate", "paper", "--nodes", 300, "--seed", 4, "--output", file).exit_code == 0
    )
    network = pinfold.generate("paper", 300, seed=4)
    plan = pinfold.plan(network, 2, leader_states=[-1, 0.5, 1])
    saved = write(plan.model_dump_json(), "plan.json")
    for words, result in [
        (["analyze"], pinfold.analyze(pinfold.read_network(file))),
        (["plan", "--budget", 2, "--leader-states", "-1,0.5,1"], plan),
        (["curve", "--budget", 3], pinfold.curve(network, 3)),
        (["explain", "--node", 299, "--plan", saved], pinfold.explain(network, "299", plan=plan)),
        (["steady-state", "--plan", saved], pinfold.steady_state(network, plan=plan)),
        (["simulate", "--steps", 9, "--pin", 3], pinfold.simulate(network, 9, pin=["3"])),
    ]:
        assert command_json(*words, file) == json.loads(result.model_dump_json())
        assert len(command(*words, file).stdout.splitlines()) in range(3, 40)


def test_a_plan_that_covers_little_says_why_and_what_says_more(command, write):
    funnel = write("a,hub,1\nb,hub,-1\nc,hub,1\nhub,x,1\nhub,y,1\n")
    report = command("plan", funnel, "--budget", 1).stdout
    assert "hub counts only after pinning 2 more roots, which would guarantee 5 more" in report
    assert "--guarantee bounded --follower-bound B" in report


def test_constraints_come_from_files_or_lists(command_json, write):
    words = ["--targets", write("node\nt\nu\n", "targets.txt"), "--forbidden", "b,u"]
    words += ["--costs", write("node,cost\na,2.5\n", "costs.csv")]
    words += ["--values", write("t,4\n", "values.csv"), "--cover", 0.8]
    plan = command_json("plan", write("a,t,1\nb,u,-1\n"), *words)
    assert (plan["guaranteed"], plan["cost"], plan["guaranteed_value"]) == (["t"], 2.5, 4)


def test_a_plan_brings_the_way_its_network_was_read(command, command_json, write):
    file = write(RATINGS)
    made = command("plan", file, "--reverse", "--leaders", "d", "--budget", 1, "--json")
    saved = write(made.stdout, "plan.json")
    assert command_json("steady-state", file, "--plan", saved)["contained_count"] == 3
    refused = command("steady-state", file, "--plan", saved, "--weighting", "weighted")
    assert refused.exit_code == 2
    assert "different network" in refused.stderr


@pytest.mark.parametrize("table", ["node,state\na,2.5\n", "a\t2.5", "Node;State\r\na;2,5\r\n"])
def test_states_come_from_a_table(command_json, write, table):
    words = ["--states", write(table, "states.csv"), "--default-state", "-7", "--steps", 0]
    result = command_json("simulate", write("a,b,1\n"), *words)
    assert result["nodes"] == [{"id": "a", "state": 2.5}, {"id": "b", "state": -7}]


def test_warnings_stay_off_standard_output(command, write):
    done = command("analyze", write("a,b,?\n"), "--json")
    assert json.loads(done.stdout)["unknown_sign_edges"] == 1
    assert "--unknown-sign" in done.stderr


def test_an_id_cannot_act_on_the_terminal(command, write):
    assert "\x1b" not in command("plan", write("\x1b]0;x\x07a,b,1\n"), "--budget", 1).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("analyze missing.csv", "missing.csv: No such file"),
        ("analyze broken.csv", "broken.csv: line 2"),
        ("analyze good.csv --leaders b", "'b' has incoming edges, from 'a'"),
        ("analyze good.csv --weighting heavy", "--weighting"),
        ("plan good.csv", "--budget"),
        ("plan good.csv --budget -1", "--budget: should be greater than or equal to 0"),
        ("plan good.csv --budget 1 --leader-states nan", "finite"),
        ("plan good.csv --budget 1 --time-limit 0", "--time-limit"),
        ("steady-state good.csv --pin x", "--pin: the network has no node 'x'"),
        ("steady-state good.csv --plan good.csv", "not what 'pinfold plan --json' prints"),
        ("steady-state good.csv --states few.csv", "--default-state"),
        ("steady-state good.csv --states nan.csv", "nan.csv: line 2"),
        ("steady-state good.csv --states twice.csv", "line 2: node 'a' is repeated"),
        ("plan good.csv --budget 1 --targets a,x", "--targets: the network has no node 'x'"),
        ("plan good.csv --budget 1 --costs negative.csv", "--costs['a']: should be greater"),
        ("plan good.csv --budget 1 --guarantee bounded --follower-bound 0.5", "at least"),
        ("explain good.csv --node x", "--node: the network has no node 'x'"),
        ("simulate good.csv --steps -1", "--steps"),
        ("generate ring --output nowhere/ring.csv", "No such file"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(command, write, monkeypatch, words, message):
    monkeypatch.chdir(write("a,b,1\n", "good.csv").parent)
    write("a,b,1\nb\n", "broken.csv")
    write("a,1\n", "few.csv")
    write("a,-1\n", "negative.csv")
    write("a,1\nb,NaN\n", "nan.csv")
    write("a,1\na,2\n", "twice.csv")
    done = command(*words.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
