"""The JSON Schema agrees with the reader."""

import copy
import json
import re
import unittest

import jsonschema
import yaml
from harness import ROOT, ALL_SCENARIOS, Case

SCHEMA = json.loads((ROOT / "scenarios/schema/scenario.schema.json").read_text())
DEFINED = SCHEMA["definitions"]
EXPECT = DEFINED["expect"]["properties"]
VALID = {
    "attributes": {"a": ["x", "y"], "b": 2, "c": 3},
    "files": [{"policy": ["x", 1, 1], "path": "s.json"}],
    "users": {"u": ["x", 1, 1]},
    "observers": {"eve": {"watches": ["a"]}},
    "network": {"outages": [{"server": "a", "kind": "crash", "at": 0, "for": "1s"}]},
    "liars": {"a": {}},
    "compute": {"servers": {"a": {"cores": 2}}},
    "steps": [{"retrieve": "u", "expect": {"outcomes": {}, "rejections": {}, "load": {"a": {"busy": 0}}}}],
}


def changed(path, value):
    scenario = parent = copy.deepcopy(VALID)
    *way, last = [int(part) if part.isdigit() else part for part in path.split(".")]
    for part in way:
        parent = parent[part]
    if value is ...:
        del parent[last]
    else:
        parent[last] = value
    return scenario


class Schema(Case):
    def check(self, scenario):
        return self.dapac("check", self.write("s.json", json.dumps(scenario)), status=None)

    def test_it_accepts_every_shipped_scenario(self):
        jsonschema.Draft7Validator.check_schema(SCHEMA)
        for path in ALL_SCENARIOS:
            jsonschema.validate(yaml.safe_load(path.read_text()), SCHEMA)

    def test_both_know_the_same_keys_and_keywords(self):
        for path, known in [
            ("zz", SCHEMA["properties"]),
            ("scheme", SCHEMA["properties"]["scheme"]["anyOf"][0]["enum"]),
            ("flaws", DEFINED["flaw"]["enum"]),
            ("files.0.zz", DEFINED["file"]["properties"]),
            ("observers.eve.zz", DEFINED["observer"]["properties"]),
            ("observers.eve.expect", DEFINED["observer"]["properties"]["expect"]["enum"]),
            ("network.zz", DEFINED["network"]["properties"]),
            ("network.outages.0.zz", DEFINED["outage"]["properties"]),
            ("network.outages.0.kind", DEFINED["outage"]["properties"]["kind"]["enum"]),
            ("liars.a.zz", DEFINED["lie"]["properties"]),
            ("compute.zz", SCHEMA["properties"]["compute"]["properties"]),
            ("compute.servers.a.zz", DEFINED["machine"]["properties"]),
            ("steps.0.expect.load.a.zz", DEFINED["expected_load"]["properties"]),
            ("integrity", SCHEMA["properties"]["integrity"]["enum"]),
            ("on_detect", SCHEMA["properties"]["on_detect"]["enum"]),
            ("steps.0.zz", DEFINED["step"]["properties"]),
            ("steps.0.attack", DEFINED["step"]["properties"]["attack"]["enum"]),
            ("steps.0.expect.zz", EXPECT),
            ("steps.0.expect.outcome", EXPECT["outcome"]["enum"]),
            ("steps.0.expect.outcomes.zz", EXPECT["outcomes"]["properties"]),
            ("steps.0.expect.rejections.a", EXPECT["rejections"]["additionalProperties"]["enum"]),
        ]:
            with self.subTest(path):
                scenario = changed(path, "zz")
                listed = re.search(r"one of: (.*)\)", self.check(scenario).stderr)[1].split(", ")
                self.assertCountEqual(listed, known)
                self.assertFalse(jsonschema.Draft7Validator(SCHEMA).is_valid(scenario))

    def test_both_judge_values_alike(self):
        verdicts = []
        for path, values in {
            "attributes": [..., {"a": 2}],
            "attributes.c": [1, 2, 100000, 100001, [1], [1, 2], "x"],
            "steps": [
                ...,
                [],
                {"crowd": 1},
                [{}],
                [{"crowd": 0}],
                [{"crowd": 1, "repeat": 2}],
                [{"crowd": 1, "concurrency": 2}],
            ],
            "seed": [0, -1, 1.5, "x"],
            "collusion": [1],
            "message_size": [5],
            "x-mine": [[1]],
            "name": ["", "n", "n" * 201],
            "flaws": [[], "no-pads", ["no-pads", "no-pads"]],
            "files": [..., []],
            "files.0.path": [...],
            "users.u": [["x"], {"a": "x", "b": 1, "c": 1}, "x"],
            "observers.eve.watches": [..., "a"],
            "network.latency": [0, 20, "20", "20ms", "1.5 S", "1 day", "2 weeks"],
            "network.loss": [0, 1, 1.1, -1, "10%", "1/4", "0,1"],
            "network.bandwidth": [100, "1 MB", "1 MB/s", "10Mbps"],
            "network.retries": [0, 1000, 1001],
            "network.outages.0.for": [...],
            "steps.0.crowd": [1],
            "steps.0.concurrency": [1],
            "steps.0.server": ["a"],
            "steps.0.repeat": [0, 1, 10000000, 10000001],
            "steps.0.attack": ["replay", "steer"],
            "steps.0.expect.leaked_bytes": [0, "3 KiB", "3 K", -1],
            "steps.0.expect.stolen": ["1/3", 2],
        }.items():
            for value in values:
                with self.subTest(path=path, value=value):
                    scenario = changed(path, value)
                    if path.startswith("attributes."):
                        del scenario["observers"]
                    verdicts.append(jsonschema.Draft7Validator(SCHEMA).is_valid(scenario))
                    self.assertEqual(self.check(scenario).returncode, 0 if verdicts[-1] else 2)
        self.assertGreater(min(verdicts.count(True), verdicts.count(False)), 20)


if __name__ == "__main__":
    unittest.main()
