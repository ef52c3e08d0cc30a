import type { MinLength } from 'kingpost'
import { Form, toast } from 'kingpost/html'
import {
  Button,
  Checkbox,
  Input,
  Select,
  Textarea,
} from 'kingpost/ui'

export function FormDemo() {
  return (
    <Form action={createProject} novalidate>
      <Input
        name="name"
        label="Name"
        hint="At least three letters."
      />
      <Select
        name="region"
        label="Region"
        placeholder="Choose one"
        options={['Europe', 'Asia']}
      />
      <Textarea name="notes" label="Notes" />
      <Checkbox name="isPublic" label="Anyone can see it" />
      <Button type="submit" class="justify-self-start">
        Create project
      </Button>
    </Form>
  )
}

interface Project {
  name: string & MinLength<3>
  region: 'Europe' | 'Asia'
  notes: string
  isPublic: boolean
}

export function createProject({ name, region }: Project) {
  return toast(`${name} would now be made in ${region}.`)
}
