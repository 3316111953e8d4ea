// The cable, and a host at its far end that enumerates the chip whenever its pull-up shows.
import { USBCDC } from './library.mjs';

const PULL_UP = 1 << 16, PULL_DOWN = 1 << 15; // in SIE_CTRL
const RESET_DETECT_NS = 2500;

export class Usb {
  constructor() {
    this.cable = true;
    this.received = '';
    this.unsent = [];
  }

  /** Take on a chip that has just been reset. */
  wire(chip) {
    const controller = (this.controller = chip.usbCtrl);
    const write = controller.handleSieCtrlWrite.bind(controller);
    controller.handleSieCtrlWrite = (value) => {
      write(value);
      this.#update();
      // Both lines low is a bus reset to the controller, whoever holds them there.
      if ((value & (PULL_UP | PULL_DOWN)) === PULL_DOWN) controller.resetAlarm.schedule(RESET_DETECT_NS);
    };
    this.#detach();
  }

  plug(cable) {
    this.cable = cable;
    this.#update();
  }

  send(bytes) {
    if (this.cable) for (const byte of bytes) this.unsent.push(byte);
  }

  /** Hand the chip as much as it will take. */
  pump() {
    if (!this.enumerated || !this.unsent.length) return;
    const { txFIFO } = this.host;
    const bytes = this.unsent.splice(0, txFIFO.size - txFIFO.itemCount);
    // Only the last goes through sendSerialByte, which would otherwise make a packet of the first alone.
    for (const byte of bytes.slice(0, -1)) txFIFO.push(byte);
    if (bytes.length) this.host.sendSerialByte(bytes.at(-1));
  }

  take() {
    const { received } = this;
    this.received = '';
    return received;
  }

  #update() {
    const visible = this.cable && this.controller.sieCtrl & PULL_UP;
    if (visible && !this.host) this.#attach();
    if (!visible && this.host) this.#detach();
  }

  #attach() {
    this.host = new USBCDC(this.controller);
    this.host.onDeviceConnected = () => (this.enumerated = true);
    this.host.onSerialData = (bytes) => (this.received += Buffer.from(bytes).toString('latin1'));
    this.controller.onUSBEnabled = undefined;
    this.controller.resetDevice();
  }

  #detach() {
    this.host = null;
    this.enumerated = false;
    this.unsent = [];
    Object.assign(this.controller, { onResetReceived: null, onEndpointRead: null, onEndpointWrite: null });
  }
}
