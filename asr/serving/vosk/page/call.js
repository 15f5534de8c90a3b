// One connection to the server, in Vosk's protocol.

const GONE = "The server cannot be reached. Start sayso again, and then try once more.";

export class Call {
  #socket = new WebSocket(new URL(".", location).href.replace(/^http/, "ws"));
  #opened = new Promise((resolve) => (this.#socket.onopen = resolve));
  #waiting = []; // for the replies, which come in the order of the messages
  #fault = null;

  // `onReply` gets every reply. When the call fails, all that `send` and `end` gave are rejected.
  constructor(config, onReply) {
    this.#opened.then(() => this.#socket.send(JSON.stringify({ config })));
    this.#socket.onmessage = ({ data }) => {
      const reply = JSON.parse(data);
      if (reply.error) {
        this.#fail(reply.error);
        return;
      }
      onReply(reply);
      this.#waiting.shift().resolve();
    };
    this.#socket.onclose = () => this.#fail(GONE);
  }

  send(samples) {
    return this.#ask(Int16Array.from(samples, (sample) => 32767 * Math.max(-1, Math.min(1, sample))));
  }

  end() {
    return this.#ask(JSON.stringify({ eof: 1 }));
  }

  #ask(message) {
    if (this.#fault) {
      return Promise.reject(this.#fault);
    }
    this.#opened.then(() => this.#socket.send(message));
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  #fail(message) {
    this.#fault ??= new Error(message);
    this.#waiting.splice(0).forEach(({ reject }) => reject(this.#fault));
  }
}
