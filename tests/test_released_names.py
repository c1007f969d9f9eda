"""A program written against release 0.1.0 or 0.2.0 still finds its imports, and can call them as it did."""

import inspect
import pkgutil

import pytest

# The parameters of each, in their order; = marks those with a default.
PUBLIC = {
    "hedgenet.example": "name=",
    "hedgenet.read": "source",
    "hedgenet.solve": "network start=",
    "hedgenet.evaluate": "network design=",
    "hedgenet.explain": "network design=",
    "hedgenet.regret": "network design=",
    "hedgenet.frontier": "network risk_weights=",
    "hedgenet.stress": "network design= samples=",
    "hedgenet.what_if": "network changes design=",
    "hedgenet.compare": "before after",
    "service.client.Client": "url api_key= retry_seconds= timeout=",
    "service.settings.Settings": (
        "data_dir= database_url= broker_url= queue= log_level= api_keys= allow_no_keys= allowed_hosts= "
        "api_processes= limits= max_time_limit= max_threads= max_queued_runs= max_requests_per_minute= "
        "max_memory_mb= max_attempts= lease_seconds= sweep_seconds= hang_seconds= startup_seconds= "
        "webhook_hosts= webhook_secret= webhook_attempts= webhook_backoff_seconds="
    ),
    "service.api.app.create_app": "settings",
    "solver.solve.solve": "instance options= memory= on_progress= should_stop=",
    "solver.options.Options": (
        "risk_weight= time_limit= iterations= gap= seed= threads= method= memory= start_design= "
        "paths_per_commodity= elite_size= value_weight= min_distance= candidate_share= risk_measure= "
        "cvar_level= workers= start_sites= start_modules="
    ),
    "solver.instance.Instance": (
        "name directed node_ids edge_ids commodity_ids scenario_ids source target fixed_cost required "
        "forbidden origin destination unmet_penalty probability demand capacity unit_cost available= "
        "closing_cost= max_modules= availability= cost_class= product= product_ids= nodes= modules= "
        "supplies= rules= survival= duplex= horizon= units="
    ),
    "solver.solution.Solution": (
        "status stop_reason risk_weight objective= fixed_cost= expected_routing_cost= risk= lower_bound= "
        "design= scenarios= iterations= seconds= diagnosis= resumed= elite= flows= sites= modules= "
        "risk_measure= cvar_level= unavoidable= costs= units="
    ),
    "solver.solution.Progress": "solution improved",
    "solver.solution.Diagnosis": "summary scenarios rules=",
    "solver.solution.ScenarioCost": "id probability routing_cost unmet_demand",
    "solver.flows.Flows": "scenario commodity amount start arcs supply=",
    "solver.grasp.elite.Elite": "design paths objective sites= modules=",
    "solver.generate.generate_instance": "kind seed nodes= edges= commodities= scenarios= limits=",
    "solver.formats.files.read_instance": "path limits= scenario_file= encoding= hints=",
    "solver.formats.files.read_upload": "files limits= encoding= hints=",
    "solver.formats.document.load_document": "document limits=",
    "solver.formats.document.Loaded": "instance document warnings",
    "solver.formats.to_document.to_document": "instance",
    "solver.formats.limits.Limits": (
        "max_bytes= max_nesting= max_nodes= max_edges= max_commodities= max_scenarios= max_product= "
        "max_cells="
    ),
    "solver.formats.examples.example_document": "name=",
    "solver.analysis.inquiry.Inquiry": (
        "instance options= memory= on_result= should_stop= on_progress= earlier="
    ),
    "solver.analysis.evaluate.evaluate": "inquiry design",
    "solver.analysis.explain.explain": "inquiry design",
    "solver.analysis.regret.regret": "inquiry design=",
    "solver.analysis.frontier.frontier": "inquiry risk_weights= stored=",
    "solver.analysis.what_if.what_if": "inquiry design= parent_elite= parent=",
    "solver.analysis.compare.compare": "before after",
    "solver.analysis.changes.derive": "parent changes limits=",
}
# The old path of a name, and the module that has it today.
MOVED = {
    "solver.analysis.diagnosis.diagnose": "solver.routing.diagnosis",
    "solver.board.Board": "solver.methods.board",
    "solver.routing.graph.Graph": "solver.network.graph",
    "solver.routing.graph.Tree": "solver.network.paths",
    "solver.grasp.elite.EliteSet": "solver.model.elite",
    "solver.options.OptionError": "solver.model.options",
    "solver.analysis.changes.DemandScalingSchema": "solver.analysis.changes.schema",
    "solver.analysis.changes.OutageSchema": "solver.analysis.changes.schema",
    "solver.formats.schema.NodeSchema": "solver.formats.schema.network",
    "solver.formats.schema.CommoditySchema": "solver.formats.schema.demand",
    "solver.formats.schema.ScenarioSchema": "solver.formats.schema.demand",
}


@pytest.mark.parametrize("path", PUBLIC)
def test_a_released_call_binds_as_it_did(path):
    signature = inspect.signature(pkgutil.resolve_name(path))
    released = PUBLIC[path].split()
    names = [name.removesuffix("=") for name in released]
    assert signature.bind(*names).arguments == {name: name for name in names}
    signature.bind(**{name: None for name in released if not name.endswith("=")})


@pytest.mark.parametrize("path", MOVED)
def test_a_moved_name_is_still_at_its_old_path(path):
    assert pkgutil.resolve_name(path).__module__ == MOVED[path]
