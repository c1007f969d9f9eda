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
    created_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.instances_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.instances_position_seq OWNED BY public.instances."position";
CREATE TABLE public.memories (
    "position" bigint NOT NULL,
    network_id text NOT NULL,
    instance_id text NOT NULL,
    risk_weight double precision NOT NULL,
    elite json NOT NULL,
    updated_at timestamp with time zone NOT NULL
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
    tag text NOT NULL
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
    finished_at timestamp with time zone
);
CREATE SEQUENCE public.runs_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.runs_position_seq OWNED BY public.runs."position";
CREATE TABLE public.workers (
    id text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.instances ALTER COLUMN "position" SET DEFAULT nextval('public.instances_position_seq'::regclass);
ALTER TABLE ONLY public.memories ALTER COLUMN "position" SET DEFAULT nextval('public.memories_position_seq'::regclass);
ALTER TABLE ONLY public.runs ALTER COLUMN "position" SET DEFAULT nextval('public.runs_position_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0001');
INSERT INTO public.events VALUES ('run_df552f9bf5e84993919bc852106d1d9d', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-23 18:11:31.96408+00');
INSERT INTO public.events VALUES ('run_df552f9bf5e84993919bc852106d1d9d', 2, 'status', 'running', NULL, NULL, 0, 'Attempt 1.', '2026-12-23 18:11:33.471275+00');
INSERT INTO public.events VALUES ('run_df552f9bf5e84993919bc852106d1d9d', 3, 'improvement', 'running', 332, 0, 0.006041030000005776, NULL, '2026-12-23 18:11:36.192482+00');
INSERT INTO public.events VALUES ('run_df552f9bf5e84993919bc852106d1d9d', 4, 'status', 'succeeded', 332, 331.9668331668, 0.06386718700002803, NULL, '2026-12-23 18:11:36.196336+00');
INSERT INTO public.events VALUES ('run_7a71d120fc2f4811a806a4e53874fd93', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-23 18:11:36.446518+00');
INSERT INTO public.events VALUES ('run_7a71d120fc2f4811a806a4e53874fd93', 2, 'status', 'running', NULL, NULL, 0, 'Attempt 1.', '2026-12-23 18:11:36.537822+00');
INSERT INTO public.events VALUES ('run_7a71d120fc2f4811a806a4e53874fd93', 3, 'improvement', 'running', 300, NULL, 0.006751924000013787, NULL, '2026-12-23 18:11:36.572717+00');
INSERT INTO public.events VALUES ('run_7a71d120fc2f4811a806a4e53874fd93', 4, 'status', 'succeeded', 300, NULL, 0.006786108000028435, NULL, '2026-12-23 18:11:36.575006+00');
INSERT INTO public.events VALUES ('run_7647f3900b51450d8f87a685e80c30cc', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-23 18:11:36.677904+00');
INSERT INTO public.events VALUES ('run_7647f3900b51450d8f87a685e80c30cc', 2, 'status', 'running', NULL, NULL, 0, 'Attempt 1.', '2026-12-23 18:11:36.7021+00');
INSERT INTO public.events VALUES ('run_7647f3900b51450d8f87a685e80c30cc', 3, 'improvement', 'running', 332, 0, 0.007874979999996867, NULL, '2026-12-23 18:11:36.806609+00');
INSERT INTO public.events VALUES ('run_7647f3900b51450d8f87a685e80c30cc', 4, 'status', 'succeeded', 332, 331.9668331668, 0.07421477499997309, NULL, '2026-12-23 18:11:36.808828+00');
INSERT INTO public.events VALUES ('run_c9271cf1104b4a3cb2490b59ac36b1d9', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-23 18:11:36.971883+00');
INSERT INTO public.events VALUES ('run_c9271cf1104b4a3cb2490b59ac36b1d9', 2, 'status', 'cancelled', NULL, NULL, 0, NULL, '2026-12-23 18:11:36.994345+00');
INSERT INTO public.events VALUES ('run_3f7f0295f2ef40168322e5d3aeb1e5fa', 1, 'status', 'queued', NULL, NULL, 0, NULL, '2026-12-23 18:11:37.038131+00');
INSERT INTO public.instances VALUES (1, 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', NULL, 'bakery', false, '{"nodes": 3, "edges": 3, "commodities": 1, "scenarios": 3}', '[]', '\x1f8b0800d30e2c6b04ff7d51ed6e83300c7c17ff461345ad26f12a535585c4206b2466f9985621de7d0e856cddbafd4247ec3bdfdd0c4e5984163af58afe0a15383618a07d014be328d8e0c451bedbc0b90234c33a310319d9f4ac8cbc074e5e67a66d2f2a3f6014bc136835294df10aeda9aea0a70f3417cd414604264771438d704515931c011edf127934b0549b5a8f7e3db3c8edf445af38f95bf050df4b1e0a7de749dcfd67e701fdf1879fa6b9a76f16494db3b56c28d2f7ecfa51521335f63490fb0a4f2a88e45424ce3f8ba441ab9c647ee3b7182f133a35e64c9b5316095ab027ce056e81a59054ee71f2dca98ec6b581fae9b958eeb3d6fba3196962579ce1766a7bac97b219227bfb9bfa20664bd7b2b836d6cade79f904e967d8c36f020000', '2026-12-23 18:11:31.893168+00');
INSERT INTO public.instances VALUES (2, 'ins_c4edac9bddcbb733ff809ba7f78e419a', '1afef4b230d55d49f3963ae000edfcaa', 'ins_77e3e3f084a5ade8c7a5f186ad625620', 'bakery (what if)', false, '{"nodes": 3, "edges": 3, "commodities": 1, "scenarios": 3}', '[]', '\x1f8b0800d80e2c6b04ff7591d16e83300c457fa5f2d326a10950ab49fcca54558684ce1a895162b6a18a7f9fd35246bbee0999d8e7daf79ec0a3b350418d1f368c9ba7af77940db5cf9081676323546fe0a8ebb436b667d1efa515f61958733c779c808c3202a3d1f7c8436812739e130c472b5a5f010df6d8908c50edf20c5afab6e6d070d4162d074f3257a5b20465d025a0e5509331d6c394cd72ad0d615ceb5df98be0bc6906ff2b16f9ad66b1e0eb407ade9a7f7fcf03fcf6eea0b2bcc59793dad6b0736c48686d5edba96daac6818ee47fddd30c843c0a71fab9481aebd0abe917beb372e8adc72e995aee92486cb40ec429c1d9b0210e9882ec03d75853778e207f795d4e6e93d6e7a31e8de2aa7882cbaad5369f96c9281cdc5f74b1b65e07cf89553ab79f7e0002c12a827a020000', '2026-12-23 18:11:36.6698+00');
INSERT INTO public.instances VALUES (3, 'ins_45f031bc4d3ac6ff527b9bb4ab13940e', '1afef4b230d55d49f3963ae000edfcaa', NULL, 'bakery', false, '{"nodes": 3, "edges": 3, "commodities": 1, "scenarios": 3}', '[]', '\x1f8b0800d80e2c6b04ff7d51d16e83300cfc173fa30950d1247e65aaaa9018648dc42c24d52ac4bfcf6190ad5bb72774c4bef3dd2de0944568a153afe86f5080638333b42f60691c051b9c38c8771f38178066d8261620239b9e9591f799a3d78969df0bca0f18041f045a4d4a53b841db9405f4f48ee6a279961181d151d8512d5c4185284780c7b7481e0dacc5aed6a3dfcecc72077dd6cb4efe16acca7bc92ad3779ec4dd7f761ed09f7ef8a9eb7bfa7a95d4345bcb86027dcfae1f253551634f03b9aff0a482404e05e2f4334b1ab4ca49e64d0acc62b84ce8d49822ad9ba4316bc19e38f5b7e715e7a8528d93e74e75346e05944fcfd9719fa4ae8f66a488437081cf4bdb53b9e6cd39b0b7bfa92bf19aab96c5adb056f6ceeb07f2a42e7f6e020000', '2026-12-23 18:11:36.954609+00');
INSERT INTO public.memories VALUES (1, '1afef4b230d55d49f3963ae000edfcaa', 'ins_77e3e3f084a5ade8c7a5f186ad625620', 2, '[{"design": ["bridge", "road"], "paths": [{"commodity": "flour", "edges": ["bridge"]}], "objective": 332.0, "run_id": "run_df552f9bf5e84993919bc852106d1d9d"}, {"design": ["ferry", "road"], "paths": [], "objective": 659.4531166500769, "run_id": "run_df552f9bf5e84993919bc852106d1d9d"}]', '2026-12-23 18:11:36.188863+00');
INSERT INTO public.memories VALUES (2, '1afef4b230d55d49f3963ae000edfcaa', 'ins_c4edac9bddcbb733ff809ba7f78e419a', 2, '[{"design": ["bridge"], "paths": [{"commodity": "flour", "edges": ["bridge"]}], "objective": 332.0, "run_id": "run_7647f3900b51450d8f87a685e80c30cc"}, {"design": ["ferry"], "paths": [], "objective": 1500.0, "run_id": "run_7647f3900b51450d8f87a685e80c30cc"}]', '2026-12-23 18:11:36.805132+00');
INSERT INTO public.run_outputs VALUES ('run_7647f3900b51450d8f87a685e80c30cc', '{"elite": [{"design": ["bridge", "road"], "paths": [{"commodity": "flour", "edges": ["bridge"]}], "objective": 332.0, "run_id": "run_df552f9bf5e84993919bc852106d1d9d"}, {"design": ["ferry", "road"], "paths": [], "objective": 659.4531166500769, "run_id": "run_df552f9bf5e84993919bc852106d1d9d"}]}', '{"status": "optimal", "stop_reason": "gap", "objective": 332.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "risk_weight": 2.0, "lower_bound": 331.9668331668, "gap": 9.990010000008333e-05, "design": ["bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 11, "seconds": 0.07418142200003786, "diagnosis": null}', '{"kind": "what-if", "summary": "After the change, the parent''s design has an objective of 332.00. Planned anew: the design is the same. The objective stays at 332.00.", "complete": true, "stop_reason": null, "steps": {"done": 2, "total": 2}, "seconds": 0.07421477499997309, "solution": {"status": "optimal", "stop_reason": "gap", "objective": 332.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "risk_weight": 2.0, "lower_bound": 331.9668331668, "gap": 9.990010000008333e-05, "design": ["bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 11, "seconds": 0.0742111480000176, "diagnosis": null}, "baseline": {"status": "feasible", "stop_reason": "exhausted", "objective": 332.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "risk_weight": 2.0, "lower_bound": null, "gap": null, "design": ["bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 0, "seconds": 0.0, "diagnosis": null}, "comparison": {"edges_added": [], "edges_dropped": [], "edges_kept": ["bridge"], "objective": {"before": 332.0, "after": 332.0, "change": 0.0}, "fixed_cost": {"before": 220.0, "after": 220.0, "change": 0.0}, "expected_routing_cost": {"before": 48.00000000000001, "after": 48.00000000000001, "change": 0.0}, "risk": {"before": 31.999999999999993, "after": 31.999999999999993, "change": 0.0}, "risk_weight": {"before": 2.0, "after": 2.0, "change": 0.0}, "scenarios": [{"id": "usual", "probability": {"before": 0.7000000000000001, "after": 0.7000000000000001, "change": 0.0}, "routing_cost": {"before": 40.0, "after": 40.0, "change": 0.0}, "total_cost": {"before": 260.0, "after": 260.0, "change": 0.0}, "unmet_demand": {"before": 0.0, "after": 0.0, "change": 0.0}}, {"id": "festival", "probability": {"before": 0.20000000000000004, "after": 0.20000000000000004, "change": 0.0}, "routing_cost": {"before": 80.0, "after": 80.0, "change": 0.0}, "total_cost": {"before": 300.0, "after": 300.0, "change": 0.0}, "unmet_demand": {"before": 0.0, "after": 0.0, "change": 0.0}}, {"id": "storm", "probability": {"before": 0.10000000000000002, "after": 0.10000000000000002, "change": 0.0}, "routing_cost": {"before": 40.0, "after": 40.0, "change": 0.0}, "total_cost": {"before": 260.0, "after": 260.0, "change": 0.0}, "unmet_demand": {"before": 0.0, "after": 0.0, "change": 0.0}}]}}', '\x504b03042d000000000000002100f74012eaffffffffffffffff0c0014007363656e6172696f2e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000001000000000000000200000000000000504b03042d0000000000000021001bd65f06ffffffffffffffff0d001400636f6d6d6f646974792e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000000000000000000000000000000000000504b03042d0000000000000021004ea3c71dffffffffffffffff0a001400616d6f756e742e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6638272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000344000000000000044400000000000003440504b03042d000000000000002100c3c3dad1ffffffffffffffff0900140073746172742e6e707901001000a000000000000000a000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028342c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a0000000000000000010000000000000002000000000000000300000000000000504b03042d000000000000002100390a223fffffffffffffffff08001400617263732e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a040000000000000004000000000000000400000000000000504b01022d032d000000000000002100f74012ea98000000980000000c00000000000000000000008001000000007363656e6172696f2e6e7079504b01022d032d0000000000000021001bd65f0698000000980000000d00000000000000000000008001d6000000636f6d6d6f646974792e6e7079504b01022d032d0000000000000021004ea3c71d98000000980000000a00000000000000000000008001ad010000616d6f756e742e6e7079504b01022d032d000000000000002100c3c3dad1a0000000a000000009000000000000000000000080018102000073746172742e6e7079504b01022d032d000000000000002100390a223f980000009800000008000000000000000000000080015c030000617263732e6e7079504b050600000000050005001a0100002e0400000000', '[]');
INSERT INTO public.run_outputs VALUES ('run_df552f9bf5e84993919bc852106d1d9d', NULL, '{"status": "optimal", "stop_reason": "gap", "objective": 332.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "risk_weight": 2.0, "lower_bound": 331.9668331668, "gap": 9.990010000008333e-05, "design": ["road", "bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 11, "seconds": 0.06386718700002803, "diagnosis": null}', NULL, '\x504b03042d000000000000002100f74012eaffffffffffffffff0c0014007363656e6172696f2e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000001000000000000000200000000000000504b03042d0000000000000021001bd65f06ffffffffffffffff0d001400636f6d6d6f646974792e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000000000000000000000000000000000000504b03042d0000000000000021004ea3c71dffffffffffffffff0a001400616d6f756e742e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6638272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000344000000000000044400000000000003440504b03042d000000000000002100c3c3dad1ffffffffffffffff0900140073746172742e6e707901001000a000000000000000a000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028342c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a0000000000000000010000000000000002000000000000000300000000000000504b03042d000000000000002100390a223fffffffffffffffff08001400617263732e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a040000000000000004000000000000000400000000000000504b01022d032d000000000000002100f74012ea98000000980000000c00000000000000000000008001000000007363656e6172696f2e6e7079504b01022d032d0000000000000021001bd65f0698000000980000000d00000000000000000000008001d6000000636f6d6d6f646974792e6e7079504b01022d032d0000000000000021004ea3c71d98000000980000000a00000000000000000000008001ad010000616d6f756e742e6e7079504b01022d032d000000000000002100c3c3dad1a0000000a000000009000000000000000000000080018102000073746172742e6e7079504b01022d032d000000000000002100390a223f980000009800000008000000000000000000000080015c030000617263732e6e7079504b050600000000050005001a0100002e0400000000', '[]');
INSERT INTO public.run_outputs VALUES ('run_7a71d120fc2f4811a806a4e53874fd93', NULL, '{"status": "feasible", "stop_reason": "exhausted", "objective": 300.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "risk_weight": 1.0, "lower_bound": null, "gap": null, "design": ["road", "bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 0, "seconds": 0.006751924000013787, "diagnosis": null}', '{"kind": "evaluate", "summary": "The design carries every scenario, with an objective of 300.00.", "complete": true, "stop_reason": null, "steps": {"done": 3, "total": 3}, "seconds": 0.006786108000028435, "solution": {"status": "feasible", "stop_reason": "exhausted", "objective": 300.0, "fixed_cost": 220.0, "expected_routing_cost": 48.00000000000001, "risk": 31.999999999999993, "risk_weight": 1.0, "lower_bound": null, "gap": null, "design": ["road", "bridge"], "scenarios": [{"id": "usual", "probability": 0.7000000000000001, "routing_cost": 40.0, "unmet_demand": 0.0}, {"id": "festival", "probability": 0.20000000000000004, "routing_cost": 80.0, "unmet_demand": 0.0}, {"id": "storm", "probability": 0.10000000000000002, "routing_cost": 40.0, "unmet_demand": 0.0}], "iterations": 0, "seconds": 0.006782520999990993, "diagnosis": null}, "failing_scenarios": [], "edges": [{"id": "road", "peak_load": 0.0, "peak_utilisation": 0.0, "full_in": []}, {"id": "bridge", "peak_load": 40.0, "peak_utilisation": 1.0, "full_in": ["festival"]}]}', '\x504b03042d000000000000002100f74012eaffffffffffffffff0c0014007363656e6172696f2e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000001000000000000000200000000000000504b03042d0000000000000021001bd65f06ffffffffffffffff0d001400636f6d6d6f646974792e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000000000000000000000000000000000000000504b03042d0000000000000021004ea3c71dffffffffffffffff0a001400616d6f756e742e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6638272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a000000000000344000000000000044400000000000003440504b03042d000000000000002100c3c3dad1ffffffffffffffff0900140073746172742e6e707901001000a000000000000000a000000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028342c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a0000000000000000010000000000000002000000000000000300000000000000504b03042d000000000000002100390a223fffffffffffffffff08001400617263732e6e70790100100098000000000000009800000000000000934e554d5059010076007b276465736372273a20273c6938272c2027666f727472616e5f6f72646572273a2046616c73652c20277368617065273a2028332c292c207d2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200a040000000000000004000000000000000400000000000000504b01022d032d000000000000002100f74012ea98000000980000000c00000000000000000000008001000000007363656e6172696f2e6e7079504b01022d032d0000000000000021001bd65f0698000000980000000d00000000000000000000008001d6000000636f6d6d6f646974792e6e7079504b01022d032d0000000000000021004ea3c71d98000000980000000a00000000000000000000008001ad010000616d6f756e742e6e7079504b01022d032d000000000000002100c3c3dad1a0000000a000000009000000000000000000000080018102000073746172742e6e7079504b01022d032d000000000000002100390a223f980000009800000008000000000000000000000080015c030000617263732e6e7079504b050600000000050005001a0100002e0400000000', '[]');
INSERT INTO public.run_outputs VALUES ('run_c9271cf1104b4a3cb2490b59ac36b1d9', NULL, NULL, NULL, NULL, '[]');
INSERT INTO public.run_outputs VALUES ('run_3f7f0295f2ef40168322e5d3aeb1e5fa', NULL, NULL, NULL, NULL, '[]');
INSERT INTO public.run_tags VALUES ('run_df552f9bf5e84993919bc852106d1d9d', 'q3');
INSERT INTO public.run_tags VALUES ('run_df552f9bf5e84993919bc852106d1d9d', 'Zürich 100%');
INSERT INTO public.run_tags VALUES ('run_3f7f0295f2ef40168322e5d3aeb1e5fa', 'q3');
INSERT INTO public.runs VALUES (1, 'run_df552f9bf5e84993919bc852106d1d9d', 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', 'solve', '{"risk_weight": 2.0, "time_limit": 10.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "resume", "start_design": null, "paths_per_commodity": 30, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.1}', '{}', '["q3", "Z\u00fcrich 100%"]', 'order-17', '35125ab8e0ae4bc45abf03003f47da73f2a6645433581771a24da28ccb0a73c9', 'succeeded', 1, 0, NULL, false, NULL, 332, 331.9668331668, 9.990010000008333e-05, 0.06386718700002803, 0, NULL, 4, NULL, NULL, 0, NULL, NULL, '2026-12-23 18:11:31.941839+00', '2026-12-23 18:11:33.471275+00', '2026-12-23 18:11:36.196336+00');
INSERT INTO public.runs VALUES (2, 'run_7a71d120fc2f4811a806a4e53874fd93', 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', 'evaluate', '{"risk_weight": 1.0, "time_limit": 600.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "off", "start_design": null, "paths_per_commodity": 30, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.1}', '{"design": ["road", "bridge"]}', '[]', 'order-18', 'be9b1b3c3bac032a03acfb9f622a4834b66a3e1cc44320ecf48b1b7787aee94f', 'succeeded', 1, 0, NULL, false, NULL, 300, NULL, NULL, 0.006786108000028435, 0, '{"done": 3, "total": 3}', 4, NULL, NULL, 0, NULL, NULL, '2026-12-23 18:11:36.443292+00', '2026-12-23 18:11:36.537822+00', '2026-12-23 18:11:36.575006+00');
INSERT INTO public.runs VALUES (4, 'run_c9271cf1104b4a3cb2490b59ac36b1d9', 'ins_45f031bc4d3ac6ff527b9bb4ab13940e', '1afef4b230d55d49f3963ae000edfcaa', 'solve', '{"risk_weight": 1.0, "time_limit": 10.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "resume", "start_design": null, "paths_per_commodity": 30, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.1}', '{}', '[]', '81df84e0cfd74efe9d471ef3a456cfd1', 'aa925c7fa900e544dbdd1fec9ee29a7ff93a5e0fa0e4331fbb75fb8ac1451c18', 'cancelled', 0, 0, NULL, true, NULL, NULL, NULL, NULL, 0, 0, NULL, 2, NULL, NULL, 0, NULL, NULL, '2026-12-23 18:11:36.968172+00', NULL, '2026-12-23 18:11:36.994345+00');
INSERT INTO public.runs VALUES (3, 'run_7647f3900b51450d8f87a685e80c30cc', 'ins_c4edac9bddcbb733ff809ba7f78e419a', '1afef4b230d55d49f3963ae000edfcaa', 'what-if', '{"risk_weight": 2.0, "time_limit": 10.0, "iterations": null, "gap": 0.0001, "seed": 0, "threads": 1, "method": "hybrid", "memory": "resume", "start_design": null, "paths_per_commodity": 30, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.1}', '{"parent_id": "ins_77e3e3f084a5ade8c7a5f186ad625620", "changes": {"forbid_edges": ["road"]}, "design": null}', '[]', '969e5bc1fab245ed94f23cbc60a33a31', '5600205b0f2ff3e138c74f34fd2b59338e8d59e32bfb590773753d5c189054dd', 'succeeded', 1, 0, NULL, false, NULL, 332, 331.9668331668, 9.990010000008333e-05, 0.07421477499997309, 2, '{"done": 2, "total": 2}', 4, NULL, NULL, 0, NULL, NULL, '2026-12-23 18:11:36.674781+00', '2026-12-23 18:11:36.7021+00', '2026-12-23 18:11:36.808828+00');
INSERT INTO public.runs VALUES (5, 'run_3f7f0295f2ef40168322e5d3aeb1e5fa', 'ins_77e3e3f084a5ade8c7a5f186ad625620', '1afef4b230d55d49f3963ae000edfcaa', 'solve', '{"risk_weight": 2.0, "time_limit": 10.0, "iterations": null, "gap": 0.0001, "seed": 1, "threads": 1, "method": "hybrid", "memory": "resume", "start_design": null, "paths_per_commodity": 30, "elite_size": 10, "value_weight": null, "min_distance": 0.2, "candidate_share": 0.1}', '{}', '["q3"]', 'bca14a7537124948a66b7a53506ae994', '3a87b6bd048d7ba57a34fa3284f7050e1dad0ab81e50af516bcbfe4ced3b8bfc', 'queued', 0, 0, NULL, false, NULL, NULL, NULL, NULL, 0, 0, NULL, 1, NULL, NULL, 0, NULL, NULL, '2026-12-23 18:11:37.033177+00', NULL, NULL);
SELECT pg_catalog.setval('public.instances_position_seq', 3, true);
SELECT pg_catalog.setval('public.memories_position_seq', 2, true);
SELECT pg_catalog.setval('public.runs_position_seq', 5, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT pk_events PRIMARY KEY (run_id, id);
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT pk_instances PRIMARY KEY ("position");
ALTER TABLE ONLY public.memories
    ADD CONSTRAINT pk_memories PRIMARY KEY ("position");
ALTER TABLE ONLY public.run_outputs
    ADD CONSTRAINT pk_run_outputs PRIMARY KEY (run_id);
ALTER TABLE ONLY public.run_tags
    ADD CONSTRAINT pk_run_tags PRIMARY KEY (run_id, tag);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT pk_runs PRIMARY KEY ("position");
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT pk_workers PRIMARY KEY (id);
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT uq_instances_id UNIQUE (id);
ALTER TABLE ONLY public.memories
    ADD CONSTRAINT uq_memories_instance_id_risk_weight UNIQUE (instance_id, risk_weight);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT uq_runs_id UNIQUE (id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT uq_runs_idempotency_key UNIQUE (idempotency_key);
CREATE INDEX ix_instances_network_id ON public.instances USING btree (network_id);
CREATE INDEX ix_instances_parent_id ON public.instances USING btree (parent_id);
CREATE INDEX ix_memories_network_id ON public.memories USING btree (network_id);
CREATE INDEX ix_run_tags_tag ON public.run_tags USING btree (tag);
CREATE INDEX ix_runs_instance_id ON public.runs USING btree (instance_id);
CREATE INDEX ix_runs_network_id ON public.runs USING btree (network_id);
CREATE INDEX ix_runs_status_position ON public.runs USING btree (status, "position");
CREATE INDEX ix_runs_webhook_due_at ON public.runs USING btree (webhook_due_at);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT fk_events_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT fk_instances_parent_id FOREIGN KEY (parent_id) REFERENCES public.instances(id) ON DELETE SET NULL;
ALTER TABLE ONLY public.run_outputs
    ADD CONSTRAINT fk_run_outputs_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.run_tags
    ADD CONSTRAINT fk_run_tags_run_id FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT fk_runs_instance_id FOREIGN KEY (instance_id) REFERENCES public.instances(id) ON DELETE CASCADE;
