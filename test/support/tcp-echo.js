// `serve` echoes one connection. `send HOST BYTES` sends random bytes to it, and says whether they came back.
import { randomBytes } from 'node:crypto'
import { connect, createServer } from 'node:net'
import { buffer } from 'node:stream/consumers'

const PORT = 7007
const [role, host, bytes] = process.argv.slice(2)

if (role === 'serve') {
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    socket.pipe(socket)
    server.close()
  })
  server.listen(PORT, () => console.log('listening'))
} else {
  const sent = randomBytes(Number(bytes))
  const echoed = await buffer(connect(PORT, host).end(sent))
  console.log(echoed.equals(sent) ? 'intact' : 'damaged')
}
