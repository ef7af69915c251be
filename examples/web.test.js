// Run it with `node examples/web.test.js`. The assertions work the same in node:test and Vitest.
import { readFileSync } from 'node:fs'
import { Switch } from 'nhg'
import {
  assertDropped,
  assertFields,
  assertForwarded,
  assertSpread,
  findFlow,
  ipv4,
  packet,
  tcp,
  udp,
} from 'nhg/testing'
import t from 'tap'

const sw = Switch.fromConfig(readFileSync(new URL('../pcaps/switch.cfg', import.meta.url)))

async function sendToSlot(slot) {
  const { src, dst, sport, dport } = await findFlow(sw, 'WEB', slot, 4)
  return sw.forward(packet(ipv4({ src, dst, ttl: 10 }), udp({ sport, dport })))
}

t.test('entry 0 is a GRE tunnel out of Ethernet1', async (t) => {
  const result = await sendToSlot(0)
  assertForwarded(result, { entry: 0, egress: 'Ethernet1' })
  assertFields(result, {
    outer: { src: '10.255.0.1', dst: '10.13.4.4' },
    gre: { type: 0x0800 },
    inner: { ttl: 9 },
  })
  t.equal(result.frame.length, 66)
})

t.test('slot 3 is a black hole, which takes a quarter of the flows', async () => {
  assertDropped(await sendToSlot(3), 'drop-slot')
  const request = (_, flow) => sw.forward(packet(ipv4({ dst: '198.51.100.10' }), tcp({ sport: 1024 + flow })))
  assertSpread(Array.from({ length: 2000 }, request), { 0: 0.25, 1: 0.25, 2: 0.25, 'drop-slot': 0.25 }, 0.03)
})
