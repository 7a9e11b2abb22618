"""Farooq & Dragoi 2019: preplay, replay and theta sequences through early development."""

import math

from replayflow.protocols.common.definition import AgeGroup, Protocol, Stage

PROTOCOL = Protocol(
    name="farooq2019",
    citation="Farooq & Dragoi 2019, Science 363:168",
    age_groups=(
        *(AgeGroup(f"P{day}-{day + 1}", day, day + 1) for day in range(15, 25, 2)),
        AgeGroup("adult", math.inf, math.inf),
    ),
    stages=(
        Stage("states", "session.states:score_states", (), ("states",)),
        Stage("ripples", "session.ripples:detect_ripples", ("states",), ("ripples",)),
        Stage("maps", "session.maps:build_maps", (), ("laps", "maps")),
        Stage(
            "decoding",
            "session.decoding:decode_runs",
            ("maps",),
            ("maps", "decoding", "shuffles"),
        ),
        Stage(
            "frames",
            "session.frames:test_frames",
            ("states", "maps"),
            ("maps", "frames", "sequences", "shuffles"),
        ),
        Stage(
            "surrogates",
            "session.surrogates:test_surrogates",
            ("maps", "frames"),
            ("maps", "sequences", "shuffles"),
        ),
        Stage(
            "statistics",
            "study.statistics:compare_groups",
            ("maps", "decoding", "frames", "surrogates"),
            ("sequences", "statistics", "shuffles"),
            scope="study",
        ),
        Stage(
            "examples",
            "study.examples:pick_examples",
            ("maps", "frames"),
            ("maps", "sequences", "examples"),
            scope="study",
        ),
    ),
    tables=("states", "ripples", "decoding", "events", "event_shares"),
    extra_tables={
        "place_cells": "animal session epoch template unit peak_hz peak_cm information_bits",
        "table_s1": "animal session age n_neurons n_frames_pre n_frames_post n_runs",
    },
    figures=(
        "figures.place_code:fig1",
        "figures.sleep:fig4",
        "figures.examples:fig_s6",
        "figures.surrogates:fig_s8",
    ),
)
