"""Tries a server on the given loopback port with pyeapi, and prints what came back as JSON."""
import json
import sys

import pyeapi


def connect(password):
    return pyeapi.connect(
        transport=sys.argv[1], host="127.0.0.1", port=int(sys.argv[2]), username="u", password=password, return_node=True
    )


def failure(call):
    try:
        call()
    except pyeapi.eapilib.CommandError as error:
        return [error.error_code, error.error_text]
    except pyeapi.eapilib.ConnectionError as error:
        return str(error)
    return None


node = connect("p:w")
node.config(["hostname fromeapi", "nexthop-group G", "ttl 9"])
print(json.dumps({
    "json": node.enable("show hostname")[0]["result"],
    "text": node.enable("show hostname", encoding="text")[0]["result"]["output"],
    "config": node.running_config,
    "bad": failure(lambda: node.config("bad command")),
    "password": failure(lambda: connect("wrong").enable("show version")),
}))
