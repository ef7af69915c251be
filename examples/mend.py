"""Mends the WEB group over eAPI, with Arista's own client.

usage: NHG_USER=... NHG_PASSWORD=... python3 examples/mend.py PORT
"""
import os
import sys

import pyeapi

node = pyeapi.connect(
    transport="http",
    host="127.0.0.1",
    port=int(sys.argv[1]),
    username=os.environ["NHG_USER"],
    password=os.environ["NHG_PASSWORD"],
    return_node=True,
)


def web_group():
    return node.enable("show nexthop-group WEB")[0]["result"]["nexthopGroups"]["WEB"]


before = web_group()
node.config(["nexthop-group WEB", f"size {len(before['entries'])}"])
print(f"WEB had {before['size']} slots, and now has {web_group()['size']}")
