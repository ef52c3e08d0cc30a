import { expect, test } from 'vitest'
import { parseJsDoc } from '../../scripts/reference/jsdoc.js'
import { createExampleProject, extractExamples, findTypeErrors, listFiles, read } from '../support/docs.ts'

const comments = listFiles('src', /(?<!\.test)\.ts$/).flatMap((file) => {
  const source = read(file)
  return [...source.matchAll(/(?<=^ *)\/\*\*[\s\S]*?\*\//gm)].map((match) => ({
    place: `${file}@${source.slice(0, match.index).split('\n').length}`,
    examples: parseJsDoc(match[0]).tags.flatMap(({ name, text }) => (name === 'example' ? [text] : [])),
  }))
})

test('every @example is a fenced block of code', () => {
  const unfenced = comments.filter(({ examples }) => examples.some((text) => !/^```\w+$/m.test(text)))
  expect(unfenced.map(({ place }) => place)).toEqual([])
})

test('every @example compiles', { timeout: 180_000 }, () => {
  // Each comment has a folder, so that its blocks can import each other.
  const folders = comments.map(({ place, examples }) =>
    extractExamples(examples.join('\n')).map(([name, code]) => [`${place}/${name}`, code]),
  )
  const project = createExampleProject(Object.fromEntries(folders.flat()))
  // An example that adds to a global type is compiled alone, because it would change the other examples.
  const isGlobal = (files) => files.some(([, code]) => /^declare (module|global)\b/m.test(code))
  const programs = [folders.filter((files) => !isGlobal(files)).flat(), ...folders.filter(isGlobal)]

  const errors = programs.flatMap((files) =>
    findTypeErrors(
      project,
      files.map(([name]) => name),
    ),
  )
  expect(programs[0].length).toBeGreaterThan(0)
  expect(errors).toEqual([])
})

test('an example that does not compile is reported', () => {
  const project = createExampleProject({ 'wrong.ts': "import { fail } from 'kingpost'\nfail(404)" })
  expect(findTypeErrors(project, ['wrong.ts'])).toEqual([expect.stringMatching(/^wrong\.ts:2: .*'number'/)])
})
