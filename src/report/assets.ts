import { readFileSync } from 'node:fs'

/** The build makes these from report/browser. */
export function reportAsset(name: 'page.js' | 'page.css'): string {
  return readFileSync(new URL(`../report/${name}`, import.meta.url), 'utf8')
}
