SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.events (
    run_id text NOT NULL,
    id integer NOT NULL,
    type text NOT NULL,
    status text NOT NULL,
    objective double precision,
    lower_bound double precision,
    seconds double precision NOT NULL,
    detail text,
    created_at timestamp with time zone NOT NULL
);
CREATE TABLE public.instances (
    "position" bigint NOT NULL,
    id text NOT NULL,
    network_id text NOT NULL,
    parent_id text,
    name text NOT NULL,
    directed boolean NOT NULL,
    dimensions json NOT NULL,
    warnings json NOT NULL,
    document bytea NOT NULL,
    created_at timestamp with time zone NOT NULL,
    team text NOT NULL,
    used_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.instances_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.instances_position_seq OWNED BY public.instances."position";
CREATE TABLE public.keys (
    "position" bigint NOT NULL,
    team text NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    digest text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone
);
CREATE SEQUENCE public.keys_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.keys_position_seq OWNED BY public.keys."position";
CREATE TABLE public.memories (
    "position" bigint NOT NULL,
    network_id text NOT NULL,
    instance_id text NOT NULL,
    risk_weight double precision NOT NULL,
    elite json NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    team text NOT NULL,
    risk_measure text NOT NULL,
    cvar_level double precision NOT NULL
);
CREATE SEQUENCE public.memories_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.memories_position_seq OWNED BY public.memories."position";
CREATE TABLE public.run_outputs (
    run_id text NOT NULL,
    inputs json,
    solution json,
    result json,
    flows bytea,
    elite json NOT NULL
);
CREATE TABLE public.run_tags (
    run_id text NOT NULL,
    tag text NOT NULL,
    team text NOT NULL,
    "position" bigint NOT NULL
);
CREATE TABLE public.runs (
    "position" bigint NOT NULL,
    id text NOT NULL,
    instance_id text NOT NULL,
    network_id text NOT NULL,
    kind text NOT NULL,
    options json NOT NULL,
    parameters json NOT NULL,
    tags json NOT NULL,
    idempotency_key text,
    fingerprint text NOT NULL,
    status text NOT NULL,
    attempts integer NOT NULL,
    failures integer NOT NULL,
    lease_expires_at timestamp with time zone,
    cancel_requested boolean NOT NULL,
    error json,
    objective double precision,
    lower_bound double precision,
    gap double precision,
    seconds double precision NOT NULL,
    resumed integer NOT NULL,
    steps json,
    event_count integer NOT NULL,
    webhook_url text,
    webhook_status text,
    webhook_attempts integer NOT NULL,
    webhook_error text,
    webhook_due_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    started_at timestamp with time zone,
    finished_at timestamp with time zone,
    name text,
    submitted_by text,
    helpers json,
    team text NOT NULL,
    quick boolean NOT NULL,
    seats integer NOT NULL,
    joins integer NOT NULL,
    trades integer NOT NULL
);
CREATE SEQUENCE public.runs_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.runs_position_seq OWNED BY public.runs."position";
CREATE TABLE public.turns (
    "position" bigint NOT NULL,
    team text NOT NULL,
    taken_at timestamp with time zone,
    asked_at timestamp with time zone
);
CREATE SEQUENCE public.turns_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.turns_position_seq OWNED BY public.turns."position";
CREATE TABLE public.workers (
    id text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.instances ALTER COLUMN "position" SET DEFAULT nextval('public.instances_position_seq'::regclass);
ALTER TABLE ONLY public.keys ALTER COLUMN "position" SET DEFAULT nextval('public.keys_position_seq'::regclass);
ALTER TABLE ONLY public.memories ALTER COLUMN "position" SET DEFAULT nextval('public.memories_position_seq'::regclass);
ALTER TABLE ONLY public.runs ALTER COLUMN "position" SET DEFAULT nextval('public.runs_position_seq'::regclass);
ALTER TABLE ONLY public.turns ALTER COLUMN "position" SET DEFAULT nextval('public.turns_position_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0002');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-24 22:31:07.565548+00');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 2, 'status', 'running', NULL, NULL, 0, 'Attempt 1.', '2026-12-24 22:31:08.684618+00');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 3, 'improvement', 'running', 332, 216.00000000000006, 0.18657870499964702, NULL, '2026-12-24 22:31:13.480567+00');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 4, 'bound', 'running', 332, 286.6035498258, 0.5087889540000106, NULL, '2026-12-24 22:31:14.227491+00');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 5, 'bound', 'running', 332, 288.5979982059082, 0.7977686119997998, NULL, '2026-12-24 22:31:14.227491+00');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 6, 'bound', 'running', 332, 293.62049624645056, 1.0617693949998284, NULL, '2026-12-24 22:31:14.227491+00');
INSERT INTO public.events VALUES ('run_479c8300509944349f49bb43c48f3ead', 7, 'status', 'succeeded', 332, 331.966832868332, 1.1122717650000595, NULL, '2026-12-24 22:31:14.301815+00');
INSERT INTO public.events VALUES ('run_7fcba6e297b34b2a962d0a0d51581553', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-24 22:31:14.716501+00');
INSERT INTO public.events VALUES ('run_7fcba6e297b34b2a962d0a0d51581553', 2, 'status', 'running', NULL, NULL, 0, 'Attempt 1.', '2026-12-24 22:31:15.069552+00');
INSERT INTO public.events VALUES ('run_7fcba6e297b34b2a962d0a0d51581553', 3, 'improvement', 'running', 437.72655832503847, NULL, 0.12116711900034716, NULL, '2026-12-24 22:31:15.507077+00');
INSERT INTO public.events VALUES ('run_7fcba6e297b34b2a962d0a0d51581553', 4, 'status', 'succeeded', 437.72655832503847, NULL, 0.12216390399999, NULL, '2026-12-24 22:31:15.553588+00');
INSERT INTO public.events VALUES ('run_18bedcfaad5e46f8a8ee8066e6f3f867', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-24 22:31:16.467864+00');
INSERT INTO public.instances VALUES (1, 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', NULL, 'bakery', false, '{"nodes": 3, "edges": 3, "commodities": 1, "scenarios": 3}', '[]', '\x1f8b08002b9d2d6b04ff7d51ed6e83300c7c17ff461345ad26f12a535585c4206b2466f9985621de7d0e856cddbafd4247ec3bdfdd0c4e5984163af58afe0a15383618a07d014be328d8e0c451bedbc0b90234c33a310319d9f4ac8cbc074e5e67a66d2f2a3f6014bc136835294df10aeda9aea0a70f3417cd414604264771438d704515931c011edf127934b0549b5a8f7e3db3c8edf445af38f95bf050df4b1e0a7de749dcfd67e701fdf1879fa6b9a76f16494db3b56c28d2f7ecfa51521335f63490fb0a4f2a88e45424ce3f8ba441ab9c647ee3b7182f133a35e64c9b5316095ab027ce056e81a59054ee71f2dca98ec6b581fae9b958eeb3d6fba3196962579ce1766a7bac97b219227bfb9bfa20664bd7b2b836d6cade79f904e967d8c36f020000', '2026-12-24 22:31:07.249632+00', 'north', '2026-12-24 22:31:16.417791+00');
INSERT INTO public.keys VALUES (1, 'north', 'ada', 'planner', '85af626548c7d021ae0618226a9ea008e6e4bece32c834357652967284ab6106', '2026-12-24 22:30:32.121639+00', NULL);
INSERT INTO public.memories VALUES (1, '1afef4b230d55d49f3963ae000edfcaa', 'ins_77e3e3f084a5ade8c7a5f186ad625620', 2, '[{"design": ["bridge", "road"], "paths": [{"commodity": "flour", "edges": ["bridge"]}], "objective": 332.0, "run_id": "run_479c8300509944349f49bb43c48f3ead"}]', '2026-12-24 22:31:14.205581+00', 'north', 'upside', 0);
INSERT INTO public.run_outputs VALUES ('run_479c8300509944349f49bb43c48f3ead', NULL, '{"status": "optimal", "stop_reason": "gap", "risk_weight": 2.0, "objective": 332.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "lower_bound": 331.966832868332, "design": ["road", "bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 11, "seconds": 1.1122717650000595, "diagnosis": null, "sites": [], "modules": {"edges": {}, "nodes": {}}, "risk_measure": "upside", "cvar_level": 0.9, "unavoidable": null, "costs": {"transport": 48.00000000000001, "handling": 0.0, "supply": 0.0, "unmet": 0.0, "building": 220.0}, "units": {"money": null, "flow": null}, "gap": 9.99009989999833e-05}', NULL, '\x504b03042d000000000000002100f74012eaffffffffffffffff0c0014007363656e6172696f2e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000001000000000000000200000000000000504b03042d0000000000000021001bd65f06ffffffffffffffff0d001400636f6d6d6f646974792e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000000000000000000000000000000000000504b03042d0000000000000021004ea3c71dffffffffffffffff0a001400616d6f756e742e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6638272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000344000000000000044400000000000003440504b03042d000000000000002100c3c3dad1ffffffffffffffff0900140073746172742e6e707901001000a000000000000000a000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028342c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a0000000000000000010000000000000002000000000000000300000000000000504b03042d000000000000002100390a223fffffffffffffffff08001400617263732e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a040000000000000004000000000000000400000000000000504b03042d000000000000002100f90a4379ffffffffffffffff0a001400737570706c792e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200affffffffffffffffffffffffffffffffffffffffffffffff504b01022d032d000000000000002100f74012ea98000000980000000c00000000000000000000008001000000007363656e6172696f2e6e7079504b01022d032d0000000000000021001bd65f0698000000980000000d00000000000000000000008001d6000000636f6d6d6f646974792e6e7079504b01022d032d0000000000000021004ea3c71d98000000980000000a00000000000000000000008001ad010000616d6f756e742e6e7079504b01022d032d000000000000002100c3c3dad1a0000000a000000009000000000000000000000080018102000073746172742e6e7079504b01022d032d000000000000002100390a223f980000009800000008000000000000000000000080015c030000617263732e6e7079504b01022d032d000000000000002100f90a437998000000980000000a000000000000000000000080012e040000737570706c792e6e7079504b0506000000000600060052010000020500000000', '[]');
INSERT INTO public.run_outputs VALUES ('run_18bedcfaad5e46f8a8ee8066e6f3f867', NULL, NULL, NULL, NULL, '[]');
INSERT INTO public.run_outputs VALUES ('run_7fcba6e297b34b2a962d0a0d51581553', NULL, '{"status": "feasible", "stop_reason": "exhausted", "risk_weight": 1.0, "objective": 437.72655832503847, "fixed_cost": 100.0, "expected_routing_cost": 116.00000000000003, "risk": 221.72655832503844, "lower_bound": null, "design": ["road", "ferry"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 60.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 120.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 500.0, "unmet_demand": 20.0}], "iterations": 0, "seconds": 0.12116711900034716, "diagnosis": null, "sites": [], "modules": {"edges": {}, "nodes": {}}, "risk_measure": "upside", "cvar_level": 0.9, "unavoidable": null, "costs": {"transport": 66.00000000000001, "handling": 0.0, "supply": 0.0, "unmet": 50.00000000000001, "building": 100.0}, "units": {"money": null, "flow": null}, "gap": null}', '{"kind": "evaluate", "summary": "The design has an objective of 437.73. It leaves demand unmet, at its penalty, in 1 of 3 scenarios.", "complete": true, "stop_reason": null, "steps": {"done": 3, "total": 3}, "seconds": 0.12216390399999, "solution": {"status": "feasible", "stop_reason": "exhausted", "risk_weight": 1.0, "objective": 437.72655832503847, "fixed_cost": 100.0, "expected_routing_cost": 116.00000000000003, "risk": 221.72655832503844, "lower_bound": null, "design": ["road", "ferry"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 60.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 120.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 500.0, "unmet_demand": 20.0}], "iterations": 0, "seconds": 0.12215137100020002, "diagnosis": null, "sites": [], "modules": {"edges": {}, "nodes": {}}, "risk_measure": "upside", "cvar_level": 0.9, "unavoidable": null, "costs": {"transport": 66.00000000000001, "handling": 0.0, "supply": 0.0, "unmet": 50.00000000000001, "building": 100.0}, "units": {"money": null, "flow": null}, "gap": null}, "failing_scenarios": [], "broken_rules": [], "unsurvived": [], "edges": [{"id": "road", "peak_load": 40.0, "peak_utilisation": 0.8, "full_in": [], "survival": null}, {"id": "ferry", "peak_load": 40.0, "peak_utilisation": 0.8, "full_in": [], "survival": null}], "nodes": [], "supplies": [], "rules": []}', '\x504b03042d0000000000000021007e6afbc9ffffffffffffffff0c0014007363656e6172696f2e6e70790100100090000000000000009000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a00000000000000000100000000000000504b03042d000000000000002100e06a5105ffffffffffffffff0d001400636f6d6d6f646974792e6e70790100100090000000000000009000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a00000000000000000000000000000000504b03042d000000000000002100ba73f175ffffffffffffffff0a001400616d6f756e742e6e70790100100090000000000000009000000000000000934e554d5059010076007b276465736372273a20273c6638272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a00000000000034400000000000004440504b03042d00000000000000210082fdb505ffffffffffffffff0900140073746172742e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000002000000000000000400000000000000504b03042d000000000000002100164fcec2ffffffffffffffff08001400617263732e6e707901001000a000000000000000a000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028342c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a0000000000000000020000000000000000000000000000000200000000000000504b03042d000000000000002100afe759d6ffffffffffffffff0a001400737570706c792e6e70790100100090000000000000009000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028322c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200affffffffffffffffffffffffffffffff504b01022d032d0000000000000021007e6afbc990000000900000000c00000000000000000000008001000000007363656e6172696f2e6e7079504b01022d032d000000000000002100e06a510590000000900000000d00000000000000000000008001ce000000636f6d6d6f646974792e6e7079504b01022d032d000000000000002100ba73f17590000000900000000a000000000000000000000080019d010000616d6f756e742e6e7079504b01022d032d00000000000000210082fdb505980000009800000009000000000000000000000080016902000073746172742e6e7079504b01022d032d000000000000002100164fcec2a0000000a000000008000000000000000000000080013c030000617263732e6e7079504b01022d032d000000000000002100afe759d690000000900000000a0000000000000000000000800116040000737570706c792e6e7079504b0506000000000600060052010000e20400000000', '[]');
INSERT INTO public.run_tags VALUES ('run_479c8300509944349f49bb43c48f3ead', 'q3', 'north', 1);
INSERT INTO public.runs VALUES (1, 'run_479c8300509944349f49bb43c48f3ead', 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', 'solve', '{"risk_weight": 2.0, "time_limit": 10.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "resume", "start_design": null, "paths_per_commodity": 60, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.05, "risk_measure": "upside", "cvar_level": 0.9, "workers": 1, "start_sites": null, "start_modules": null}', '{}', '["q3"]', NULL, '5e0afe71e29d677b93d0f14c0365e0487a504fbb2ade80d1077e4bb511fe1f97', 'succeeded', 1, 0, NULL, false, NULL, 332, 331.966832868332, 9.99009989999833e-05, 1.1122717650000595, 0, NULL, 7, NULL, NULL, 0, NULL, NULL, '2026-12-24 22:31:07.500521+00', '2026-12-24 22:31:08.684618+00', '2026-12-24 22:31:14.301815+00', 'Zürich', 'ada', NULL, 'north', false, 0, 0, 0);
INSERT INTO public.runs VALUES (3, 'run_18bedcfaad5e46f8a8ee8066e6f3f867', 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', 'solve', '{"risk_weight": 1.0, "time_limit": 10.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "resume", "start_design": null, "paths_per_commodity": 60, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.05, "risk_measure": "upside", "cvar_level": 0.9, "workers": 1, "start_sites": null, "start_modules": null}', '{}', '[]', NULL, '5c3f2702e057101c7e93c12cf81ba04164dcd8dfc9df8d7fad76ab7b0214cda7', 'queued', 0, 0, NULL, false, NULL, NULL, NULL, NULL, 0, 0, NULL, 1, NULL, NULL, 0, NULL, NULL, '2026-12-24 22:31:16.417791+00', NULL, NULL, NULL, 'ada', NULL, 'north', false, 0, 0, 0);
INSERT INTO public.runs VALUES (2, 'run_7fcba6e297b34b2a962d0a0d51581553', 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', 'evaluate', '{"risk_weight": 1.0, "time_limit": 600.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "off", "start_design": null, "paths_per_commodity": 60, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.05, "risk_measure": "upside", "cvar_level": 0.9, "workers": 1, "start_sites": null, "start_modules": null}', '{"design": ["road", "ferry"]}', '[]', NULL, '3d29273e33166743ae530b84211b67ac9aa7fc8152d9a39d6459f74d32e07068', 'succeeded', 1, 0, NULL, false, NULL, 437.72655832503847, NULL, NULL, 0.12216390399999, 0, '{"done": 3, "total": 3}', 4, NULL, NULL, 0, NULL, NULL, '2026-12-24 22:31:14.666931+00', '2026-12-24 22:31:15.069552+00', '2026-12-24 22:31:15.553588+00', NULL, 'ada', NULL, 'north', true, 0, 0, 0);
INSERT INTO public.turns VALUES (1, 'north', '2026-12-24 22:31:15.045579+00', NULL);
SELECT pg_catalog.setval('public.instances_position_seq', 1, true);
SELECT pg_catalog.setval('public.keys_position_seq', 1, true);
SELECT pg_catalog.setval('public.memories_position_seq', 1, true);
SELECT pg_catalog.setval('public.runs_position_seq', 3, true);
SELECT pg_catalog.setval('public.turns_position_seq', 1, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT pk_events PRIMARY KEY (run_id, id);
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT pk_instances PRIMARY KEY ("position");
ALTER TABLE ONLY public.keys
    ADD CONSTRAINT pk_keys PRIMARY KEY ("position");
ALTER TABLE ONLY public.memories
    ADD CONSTRAINT pk_memories PRIMARY KEY ("position");
ALTER TABLE ONLY public.run_outputs
    ADD CONSTRAINT pk_run_outputs PRIMARY KEY (run_id);
ALTER TABLE ONLY public.run_tags
    ADD CONSTRAINT pk_run_tags PRIMARY KEY (run_id, tag);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT pk_runs PRIMARY KEY ("position");
ALTER TABLE ONLY public.turns
    ADD CONSTRAINT pk_turns PRIMARY KEY ("position");
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT pk_workers PRIMARY KEY (id);
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT uq_instances_team_id UNIQUE (team, id);
ALTER TABLE ONLY public.keys
    ADD CONSTRAINT uq_keys_digest UNIQUE (digest);
ALTER TABLE ONLY public.memories
    ADD CONSTRAINT uq_memories_objective UNIQUE (team, instance_id, risk_weight, risk_measure, cvar_level);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT uq_runs_id UNIQUE (id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT uq_runs_team_idempotency_key UNIQUE (team, idempotency_key);
ALTER TABLE ONLY public.turns
    ADD CONSTRAINT uq_turns_team UNIQUE (team);
CREATE INDEX ix_instances_team_network_id_position ON public.instances USING btree (team, network_id, "position");
CREATE INDEX ix_instances_team_parent_id_position ON public.instances USING btree (team, parent_id, "position");
CREATE INDEX ix_instances_team_position ON public.instances USING btree (team, "position");
CREATE INDEX ix_memories_team_network_id_position ON public.memories USING btree (team, network_id, "position");
CREATE INDEX ix_run_tags_team_tag_position ON public.run_tags USING btree (team, tag, "position");
CREATE INDEX ix_runs_status_team_position ON public.runs USING btree (status, team, "position");
CREATE INDEX ix_runs_team_instance_id_position ON public.runs USING btree (team, instance_id, "position");
CREATE INDEX ix_runs_team_kind_position ON public.runs USING btree (team, kind, "position");
CREATE INDEX ix_runs_team_network_id_position ON public.runs USING btree (team, network_id, "position");
CREATE INDEX ix_runs_team_position ON public.runs USING btree (team, "position");
CREATE INDEX ix_runs_webhook_due_at ON public.runs USING btree (webhook_due_at);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT fk_events_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.run_outputs
    ADD CONSTRAINT fk_run_outputs_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.run_tags
    ADD CONSTRAINT fk_run_tags_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT fk_runs_team_instance_id FOREIGN KEY (team, instance_id) REFERENCES public.instances(team, id) ON DELETE CASCADE;
