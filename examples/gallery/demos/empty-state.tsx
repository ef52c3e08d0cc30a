import { Button, EmptyState, Icon } from 'kingpost/ui'

export function EmptyStateDemo() {
  return (
    <EmptyState
      icon={<Icon name="folder-open" />}
      title="No projects yet"
      description="Start one, or bring in one that you have."
    >
      <Button>New project</Button>
      <Button variant="outline">Import</Button>
    </EmptyState>
  )
}
