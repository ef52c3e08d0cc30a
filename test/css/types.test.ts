import { expect, test } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'

test('the choices of variants are typed', async () => {
  const project = createProject({
    'a.ts': `import { type VariantProps, variants } from 'kingpost/css'
      const groups = { size: { sm: 'p-1', lg: 'p-4' }, busy: { true: 'opacity-50' }, level: { 1: '', 2: '' } }
      const button = variants({ variants: groups, compounds: [{ size: ['sm'], busy: false, class: 'm-1' }] })
      const props: VariantProps<typeof button> = { size: 'sm', busy: false, level: 2 }
      button({ ...props, class: ['a', false] })
      // @ts-expect-error
      button({ size: 'md' })
      // @ts-expect-error
      button({ busy: 'true' })
      // @ts-expect-error
      props.class
      // @ts-expect-error
      variants({ variants: groups, defaults: { size: 'md' } })
      // @ts-expect-error
      variants({ variants: groups, compounds: [{ sise: 'sm', class: '' }] })`,
  })
  expect(await typeCheck(project, ['a.ts'])).toBe('')
})
