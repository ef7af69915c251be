// Any series of changes must forward as a fresh compile of the config that it leaves.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { ConfigError, show, Switch } from 'nhg'
import { configs } from './support/random-configs.js'
import { packets } from './support/random-packets.js'
import { hex } from './support/run.js'

const seed = Number(process.env.NHG_SEED ?? 1)
const numRuns = Number(process.env.NHG_RUNS ?? 150)

/** Every line of a config as a change of its own, with the head of its section. */
function changesIn(text) {
  let head
  return text
    .split('\n')
    .map((line) => (line.startsWith(' ') ? [head, line.trim()] : [undefined, (head = line)]))
}

const negated = (line) => (line.startsWith('no ') ? line.slice(3) : `no ${line}`)

t.test('changes leave the tables that a fresh compile makes', async (t) => {
  const traffic = fc.sample(packets, { seed, numRuns: 200, unbiased: true })
  const picks = fc.array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 10, maxLength: 40 })
  const outcomes = (sw) =>
    traffic.map(({ frame, wireLength }) => {
      const result = sw.forward(frame, { wireLength })
      return result.reason ?? `${result.egress} ${result.group} ${result.entry} ${hex(result.frame)}`
    })
  let applied = 0
  const agrees = fc.property(configs, configs, picks, ({ text, options: given }, other, picks) => {
    // A change may remove any port.
    const options = { ...given, ingress: undefined }
    const sw = Switch.fromConfig(text, options)
    const changes = changesIn(`${text}\n${other.text}`)
    for (const [pick, isNegated] of picks) {
      const [head = '', line] = changes[pick % changes.length]
      try {
        sw.configure(`${head}\n${isNegated ? negated(line) : line}`)
        applied++
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error
      }
    }
    const fresh = Switch.fromConfig(show(sw, 'show running-config').text, options)
    assert.deepEqual(outcomes(sw), outcomes(fresh))
    assert.deepEqual(sw.routes(), fresh.routes())
  })
  const details = fc.check(agrees, {
    seed,
    numRuns,
    unbiased: true,
    includeErrorInReport: true,
    endOnFailure: true,
  })
  if (details.failed) t.comment(fc.defaultReportMessage(details))
  t.notOk(details.failed)
  t.ok(applied > 10 * numRuns, 'most changes were accepted')
})
