import { call, toast } from 'kingpost/html'
import { Button, Confirm } from 'kingpost/ui'

export function ConfirmDemo() {
  return (
    <Confirm
      trigger={<Button variant="outline">Delete</Button>}
      title="Delete this project?"
      description="Its files go with it, for good."
      confirmLabel="Delete"
      variant="destructive"
      {...call(deleteProject, 7)}
    />
  )
}

export function deleteProject(id: number) {
  return toast(`Project ${id} would now be gone.`)
}
