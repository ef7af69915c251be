// Writes the sample captures in pcaps/. They are the same on every run.
import { writeFileSync } from 'node:fs'
import { ethernet, filler, tcpFrame, udpFrame } from '../test/support/packets.js'
import { writePcap } from '../test/support/pcap.js'

function webRequest(number) {
  const isIpv6 = number % 4 === 3
  return tcpFrame({
    source: isIpv6 ? `2001:db8:a::${1 + (number % 50)}` : `192.0.2.${1 + (number % 50)}`,
    destination: isIpv6 ? '2001:db8:80::10' : '198.51.100.10',
    sourcePort: 32768 + number,
    destinationPort: 8080,
    ttl: number % 100 === 99 ? 1 : 64,
    payload: filler(6 + (number % 5) * 10),
  })
}

const payload = filler(18)
const SAMPLES = {
  'web.pcap': Array.from({ length: 400 }, (_, number) => webRequest(number)),
  'drops.pcap': [
    ethernet({ ethertype: 0x88b5, payload: filler(46) }),
    udpFrame({ payload, checksum: 0x1234 }),
    udpFrame({ payload, destination: '224.0.0.5' }),
    udpFrame({ payload, destination: '127.0.0.1' }),
    udpFrame({ payload, destination: '203.0.113.1' }),
    udpFrame({ payload, destination: '10.0.1.1' }),
    udpFrame({ payload, ttl: 1 }),
  ],
}

for (const [name, frames] of Object.entries(SAMPLES)) {
  const timed = (frame, at) => ({
    frame,
    seconds: 1_700_000_000 + Math.floor(at / 40),
    nanoseconds: (at % 40) * 25e6,
  })
  writeFileSync(new URL(`../pcaps/${name}`, import.meta.url), writePcap(frames.map(timed)))
}
