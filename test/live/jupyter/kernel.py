"""Starts a real ipykernel on loopback. Each line of input is code to run, and each line of output a message of its."""

import json
import os
import sys
import threading

from jupyter_client.manager import KernelManager

manager = KernelManager(ip="127.0.0.1", kernel_name="python3")
manager.kernel_spec.argv[0] = sys.executable
manager.start_kernel(stdout=sys.stderr)
client = manager.client()
client.start_channels()
client.wait_for_ready(120)


def read_requests():
    for line in sys.stdin:
        request = json.loads(line)
        if request.get("interrupt"):
            manager.interrupt_kernel()
            continue
        content = {
            "code": request["code"],
            "silent": False,
            "store_history": request["history"],
            "stop_on_error": False,
        }
        message = client.session.msg("execute_request", content)
        message["header"]["msg_id"] = request["id"]
        client.shell_channel.send(message)
    manager.shutdown_kernel(now=True)
    os._exit(0)


threading.Thread(target=read_requests, daemon=True).start()
while True:
    message = client.get_iopub_msg()
    sent = {"id": message["parent_header"].get("msg_id"), "type": message["msg_type"], "content": message["content"]}
    print(json.dumps(sent, default=str), flush=True)
