package org.segy.gateway.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.control.Control.Answer;
import org.segy.gateway.control.Control.Request;

class ControlTest {
  @TempDir Path directory;

  private static ControlServer serve(Path socket) throws IOException {
    return ControlServer.start(socket, request -> new Answer(3, request + " é\n".repeat(100_000)));
  }

  private static void assertAnswers(Path socket) throws IOException {
    assertThat(Control.ask(socket, Request.PAGE))
        .isEqualTo(new Answer(3, "PAGE" + " é\n".repeat(100_000)));
  }

  @Test
  void worksInAFolderTooDeepForASocketAddress() throws IOException {
    Path socket = Files.createDirectory(directory.resolve("x".repeat(150))).resolve("a.sock");

    try (ControlServer unused = serve(socket)) {
      assertAnswers(socket);
    }
    assertThat(socket).doesNotExist();
  }

  @Test
  void replacesADeadSocketButNeitherALiveOneNorAFile() throws IOException {
    Path socket = directory.resolve("a.sock");
    Path file = Files.writeString(directory.resolve("file"), "precious");
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(socket))
        .close();

    try (ControlServer unused = serve(socket)) {
      assertThatIOException().isThrownBy(() -> serve(socket));
      assertAnswers(socket);
    }
    assertThatIOException().isThrownBy(() -> serve(file));
    assertThat(file).hasContent("precious");
  }
}
