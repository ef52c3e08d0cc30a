import type { MinLength } from 'kingpost'
import { Form, toast } from 'kingpost/html'
import { Button, Dialog, Input, Stack } from 'kingpost/ui'

export function DialogDemo() {
  return (
    <Dialog
      trigger={<Button variant="outline">Rename</Button>}
      title="Rename the project"
      description="Links to it will go on working."
    >
      <Form action={renameProject} novalidate>
        <Input name="name" label="New name" />
        <Stack direction="row" gap={2} justify="end">
          <Button variant="outline" command="close">
            Cancel
          </Button>
          <Button type="submit">Save</Button>
        </Stack>
      </Form>
    </Dialog>
  )
}

export function renameProject(name: string & MinLength<3>) {
  return toast(`It would now be called ${name}.`)
}
