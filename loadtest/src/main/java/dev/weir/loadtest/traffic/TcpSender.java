package dev.weir.loadtest.traffic;

import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import java.io.IOException;
import java.net.Socket;

/** Lines on one connection. Nothing is acknowledged, but a receiver that is behind holds it up. */
final class TcpSender implements Sender {
  private final Socket socket = new Socket();

  TcpSender(int port) {
    try {
      socket.connect(Loopback.socketAddress(port));
    } catch (IOException e) {
      throw new RunFailure("cannot connect to port " + port, e);
    }
  }

  @Override
  public synchronized void send(byte[] lines) {
    try {
      socket.getOutputStream().write(lines);
    } catch (IOException e) {
      // Sending again would count the first lines twice.
      throw new RunFailure("cannot send to " + socket.getRemoteSocketAddress(), e);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new RunFailure("cannot close a connection", e);
    }
  }
}
