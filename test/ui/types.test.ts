import { expect, test } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'

test('a wrong icon, column or search does not compile', async () => {
  const project = createProject({
    'app.tsx': `
      import { call, target } from 'kingpost/html'
      import { Combobox, Icon, Table } from 'kingpost/ui'
      export const right = [<Icon name="check" />, <Table label="" rows={[{ a: 1 }]} columns={[{ key: 'a', label: '', cell: (row) => row.a }]} />]
      export const keyed = <Table label="" rows={[{ a: 1 }]} columns={[]} rowKey="a" rowAttributes={(row) => target('row', row.a)} />
      export const called = <Table label="" rows={[{ a: 1 }]} columns={[]} rowKey={(row) => row.a} rowAttributes={(row) => call((a: number) => a, row.a)} />
      export const spread = <Table label="" rows={[{ a: 1 }]} columns={[]} rowAttributes={(row) => ({ ...target('row', row.a), class: 'italic' })} />
      // @ts-expect-error
      export const key = <Table label="" rows={[{ a: 1 }]} columns={[]} rowKey="b" />
      // @ts-expect-error
      export const icon = <Icon name="chek" />
      // @ts-expect-error
      export const column = <Table label="" rows={[{ a: 1 }]} columns={[{ key: 'b', label: '' }]} />
      // @ts-expect-error
      export const search = <Combobox name="" search={call((count: number) => count)} />`,
  })
  expect(
    await typeCheck(project, ['app.tsx'], { types: ['node'], jsx: 'react-jsx', jsxImportSource: 'kingpost' }),
  ).toBe('')
})
