#!/usr/bin/env node
import { existsSync } from 'node:fs'

const built = new URL('../dist/tools/cli/main.js', import.meta.url)

if (existsSync(built)) {
  const { main } = await import(built.href)
  await main(process.argv.slice(2))
} else {
  console.error(`This copy of Kingpost has not been built: it came from git, and its prepare script did not run.
  Fix: Install a tarball, which needs no script. Make it in a clone: npm ci --ignore-scripts && npm pack`)
  process.exitCode = 1
}
