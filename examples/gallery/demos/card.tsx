import { Badge, Button, Card, Progress } from 'kingpost/ui'

export function CardDemo() {
  return (
    <Card
      level={3}
      title="Storage"
      description="Shared by all projects"
      action={<Badge variant="secondary">Team</Badge>}
      footer={<Button variant="outline">Manage</Button>}
    >
      <p class="mb-3 text-2xl font-semibold">64 of 100 GB</p>
      <Progress label="Storage used" value={64} />
    </Card>
  )
}
