import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SyntaxKind } from 'typescript/ast'
import { API, ModuleKind, SymbolFlags } from 'typescript/sync'
import { expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { root } from '../support/project.ts'

// Programs are written against what these snapshots hold. Add to it freely; change or remove nothing.

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const entries = Object.entries(exports).flatMap(([name, { types }]) =>
  types ? [[`kingpost${name.slice(1)}`, join(root, types)]] : [],
)
const topLevel = [
  SyntaxKind.InterfaceDeclaration,
  SyntaxKind.TypeAliasDeclaration,
  SyntaxKind.ClassDeclaration,
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.VariableDeclaration,
]

test('the exports, and every type that they use, are as committed', async () => {
  const api = new API({ cwd: root })
  const { checker } = api
    .createProgram(
      entries.map(([, file]) => file),
      { module: ModuleKind.NodeNext, types: ['node'] },
    )
    .getProject()
  const declarations = new Set()

  function collect(symbol) {
    const target = symbol && symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol

    for (const handle of target?.declarations ?? []) {
      if (
        handle.path.includes('/node_modules/') ||
        !topLevel.includes(handle.kind) ||
        declarations.has(handle.resolve())
      )
        continue
      declarations.add(handle.resolve())
      visit(handle.resolve())
    }
  }

  function visit(node) {
    // These are Kingpost's own, though other files of it must be able to reach them.
    if (
      /^~(?!kingpost)/.test(node.name?.text) ||
      (node.kind === SyntaxKind.Constructor && !/Error/.test(node.parent.name.text))
    )
      return
    if (node.kind === SyntaxKind.Identifier) collect(checker.getSymbolAtLocation(node))
    node.forEachChild(visit)
  }

  const lists = entries.map(([name, file]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolOfSourceFile(file))
    symbols.forEach(collect)
    return `${name}: ${symbols
      .map((symbol) => symbol.name)
      .sort()
      .join(', ')}`
  })
  const texts = [...declarations].map((node) =>
    node.getText().replace(/^ *\/\*\*[\s\S]*?\*\/\n|^export (declare )?/gm, ''),
  )
  api.close()

  await expect(`${[...lists, ...texts.sort()].join('\n\n')}\n`).toMatchFileSnapshot('public-api.txt')
})

test('the commands and their flags are as committed', async () => {
  const help = async (...words) => (await run({ folder: root }, [...words, '--help'])).stdout
  const overview = await help()
  const commands = [...overview.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => help(name))

  await expect([overview, ...(await Promise.all(commands))].join('\n')).toMatchFileSnapshot('commands.txt')
})
