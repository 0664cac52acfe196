"""Upload Gu's three-bus network, price it, watch the run, and read its charges.

docs/api.md says how to generate the stubs. Usage: price.py [HOST:PORT]
"""

import os
import sys
import uuid

import grpc

from headroom.v1 import (
    method_pb2,
    network_pb2,
    network_pb2_grpc,
    run_pb2,
    run_pb2_grpc,
    study_pb2,
)

WORKSPACE = "workspaces/default"


def three_buses() -> network_pb2.NetworkModel:
    model = network_pb2.NetworkModel()
    for bus in "123":
        model.buses.add(id=bus, kv=132)
    for name, start, end in [("L1", "1", "2"), ("L2", "1", "3"), ("L3", "2", "3")]:
        model.branches.add(
            id=name,
            from_bus=start,
            to_bus=end,
            kind=network_pb2.BRANCH_KIND_LINE,
            x_pu=0.1,
            rating_mva=45,
            cost=1_596_700,
        )
    model.loads.add(id="D2", bus="2", p_mw=10)
    model.loads.add(id="D3", bus="3", p_mw=20)
    model.generators.add(id="GRID", bus="1", control=network_pb2.CONTROL_SLACK, v_pu=1)
    return model


def main(address: str) -> None:
    token = os.environ.get("HEADROOM_TOKEN")
    metadata = [("authorization", f"Bearer {token}")] if token else []
    channel = grpc.insecure_channel(address)
    networks = network_pb2_grpc.NetworkServiceStub(channel)
    runs = run_pb2_grpc.RunServiceStub(channel)

    name = f"{WORKSPACE}/networks/three-bus"
    part = network_pb2.UploadNetworkRequest(name=name, model=three_buses())
    network = networks.UploadNetwork(iter([part]), metadata=metadata)

    spec = study_pb2.RunSpec(
        network=network.revision,
        study=method_pb2.Study(lric=method_pb2.LricOptions()),
        parameters=study_pb2.Parameters(
            flow=study_pb2.FLOW_MODEL_DC, step_mw=1, annuity=0.0741
        ),
    )
    create = run_pb2.CreateRunRequest(
        parent=WORKSPACE, spec=spec, request_id=uuid.uuid4().hex
    )
    run = runs.CreateRun(create, metadata=metadata)

    watch = run_pb2.WatchRunRequest(name=run.name, progress_only=True)
    for news in runs.WatchRun(watch, metadata=metadata):
        run = news.run
        print(run_pb2.RunState.Name(run.state), file=sys.stderr)
    if run.state != run_pb2.RUN_STATE_SUCCEEDED:
        sys.exit(f"the run did not succeed: {run.error.message}")

    request = run_pb2.ListRowsRequest(parent=run.name, table="charges")
    while True:
        page = runs.ListRows(request, metadata=metadata)
        for row in page.rows:
            bus, _kind, charge = row.values[:3]
            print(f"bus {bus.text}: {charge.number:.4f} a kW a year")
        if not page.next_page_token:
            break
        request.page_token = page.next_page_token


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:50051")
