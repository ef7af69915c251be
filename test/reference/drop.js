/** Thrown by the first rule that drops a packet, so that each step reads as its happy path. */
export class Drop {
  constructor(reason) {
    this.reason = reason
  }
}
