// Each target makes one damaged input and tries it. Only a result or one of our own errors may come out.
import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { NhgError, Switch } from 'nhg'
import { TWO_WAYS } from '../../test/support/configs.js'
import { writePcap } from '../../test/support/pcap.js'
import { pcapng } from '../../test/support/pcapng.js'
import { configs } from '../../test/support/random-configs.js'
import { packets } from '../../test/support/random-packets.js'
import { damagedTunnel, TUNNEL_END } from './tunnels.js'

const LINK_TYPES = [1, 1, 1, 1, 1, 1, 0, 9, 101, 104, 113, 276]
const OTHER_CONFIG = `banner motd\nhello\nEOF\nrouter bgp 1\n   vrf A\ninterface Et1-3,5\n   comment\nEOF\n   spanning-tree portfast
sw(config)#show running-config\nno vrf instance RED\ndefault interface Ethernet1\nno nexthop-group\nexit\nend`
const ROUTE_FILES = [
  `VRF: RED\nCodes: C - connected\n B E  9.0.0.0/8 [20/0] via 10.0.1.2, Ethernet1, label 7\n    via 9.0.0.2, Ethernet2/1
 C  10.0.1.0/24\n   directly connected, Ethernet1\n NG 1.0.0.0/8 [1/0] via G, 5\n O3 ::/0 [1/2]\n   via VTEP 1.1.1.1 VNI 1`,
  '9.0.0.0/8 10.0.1.2 20\n10.0.0.0/8 9.9.9.9\n8.0.0.0/7 10.9.9.9\nvrf A ::/0 nexthop-group G\n0.0.0.0/0 fe80::1%Et1',
  JSON.stringify(
    {
      vrfs: {
        A: {
          routes: {
            '9.0.0.0/8': {
              routeType: 'eBGP',
              preference: 2,
              vias: [{ nexthopAddr: '10.0.1.2', labelStack: [9] }],
            },
          },
        },
      },
    },
    null,
    1,
  ),
]

async function allowingOurErrors(work) {
  try {
    await work()
  } catch (error) {
    if (!(error instanceof NhgError)) throw error
  }
}

/** Each target gives `make`, for the next input, and `attempt`, which throws if that input shows a fault. */
export function targets(mutator, folder) {
  const sample = (arbitrary, numRuns) =>
    fc.sample(arbitrary, { seed: mutator.next(), numRuns, unbiased: true })
  const [someConfigs, somePackets] = [sample(configs, 60), sample(packets, 500)]
  const plain = Switch.fromConfig(TWO_WAYS)
  const tunnelEnd = Switch.fromConfig(TUNNEL_END, { ingress: 'Ethernet1', icmp: true, fixChecksums: true })
  const path = join(folder, 'capture')
  const frame = () => mutator.pick(somePackets).frame

  async function replay(sw, bytes) {
    writeFileSync(path, bytes)
    const { packets } = await sw.replay(path, '/dev/null', { drops: '/dev/null' })
    assert.equal(packets.in, packets.out + packets.dropped)
    return packets.in
  }

  const captureTarget = (write) => ({
    make: () => (mutator.below(10) ? mutator.bytes(write()) : mutator.bytes(gzipSync(write()))),
    attempt: (bytes) => allowingOurErrors(() => replay(plain, bytes)),
  })

  function section() {
    const make = pcapng(mutator.below(2) === 0)
    const clock = { resolution: mutator.pick([3, 9, 12, 0x8a]), offset: -7n, name: 'eth0' }
    const interfaces = [
      make.interface({ snapLength: 60 }),
      make.interface({ linkType: mutator.pick(LINK_TYPES), ...clock }),
    ]
    const blocks = [
      make.packet(frame(), 5n << 40n, 1),
      make.block(5, frame()),
      make.simple(frame()),
      make.obsolete(frame(), 9n),
    ]
    return Buffer.concat([make.section(), ...interfaces, ...blocks])
  }

  function exercise(sw) {
    sw.check()
    sw.routes()
    for (let count = 0; count < 10; count++) sw.forward(somePackets[count].frame)
  }

  return {
    pcap: captureTarget(() =>
      writePcap(
        [frame(), frame(), frame()].map((bytes) => ({ frame: bytes })),
        { linkType: mutator.pick(LINK_TYPES) },
      ),
    ),
    pcapng: captureTarget(() => Buffer.concat([section(), section()])),
    config: {
      make() {
        const text = () =>
          mutator.text(
            mutator.pick(someConfigs).text,
            mutator.below(2) ? OTHER_CONFIG : mutator.pick(someConfigs).text,
          )
        return [text(), text()]
      },
      attempt: ([first, second]) =>
        allowingOurErrors(() => {
          const sw = Switch.fromConfig(first)
          sw.configure(second)
          exercise(sw)
        }),
    },
    routes: {
      make: () => mutator.text(mutator.pick(ROUTE_FILES), mutator.pick(ROUTE_FILES)),
      attempt: (text) =>
        allowingOurErrors(() => {
          const sw = Switch.fromConfig(TWO_WAYS)
          sw.addRoutes(text)
          exercise(sw)
        }),
    },
    tunnels: {
      make: () => writePcap(Array.from({ length: 300 }, () => damagedTunnel(mutator))),
      async attempt(capture) {
        assert.equal(await replay(tunnelEnd, capture), 300)
      },
    },
    kernel: {
      make() {
        const damaged = () => ({
          frame: mutator.bytes(frame()),
          wireLength: mutator.below(4) ? undefined : 50_000 + (mutator.next() >>> (1 + mutator.below(31))),
        })
        const capture = writePcap(Array.from({ length: 300 }, damaged), {
          linkType: mutator.pick(LINK_TYPES),
        })
        const { text, options } = mutator.pick(someConfigs)
        return { text, options: { ...options, icmp: mutator.below(2) === 0 }, capture }
      },
      async attempt({ text, options, capture }) {
        assert.equal(await replay(Switch.fromConfig(text, options), capture), 300)
      },
    },
  }
}
