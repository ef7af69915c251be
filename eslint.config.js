import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import tseslint from 'typescript-eslint'

/** The folders of src/. Each may import only from those before it. */
const LAYERS =
  `base net capture kernel tables config dataplane compiler routes engine threads packet replay report show
  switch explain generate verify session sdk eapi testing suite live cli`.split(/\s+/)

const oneWayImports = LAYERS.slice(0, -1).map((layer, at) => {
  const pattern = {
    regex: `^(\\.\\./)+(index|(${LAYERS.slice(at + 1).join('|')})/)`,
    message: `${layer}/ may import only from the folders before it in eslint.config.js.`,
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  }
})

export default defineConfig(
  { ignores: ['build', 'dist', '.tap'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  oneWayImports,
)
