package org.segy.hsm;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import org.bouncycastle.crypto.digests.SHA256Digest;

/** A PIN from a file, erased on closing. It never becomes a string, which could not be erased. */
final class Pin implements AutoCloseable {
  private static final int MAX_FILE_OCTETS = 1024;

  private final char[] characters;

  private Pin(char[] characters) {
    this.characters = characters;
  }

  /**
   * Reads one line of UTF-8, or of UTF-16 with a byte-order mark. Trailing white space is dropped.
   */
  static Pin read(Path file) throws HsmUnavailableException {
    byte[] octets = new byte[MAX_FILE_OCTETS + 1];
    CharBuffer text = CharBuffer.allocate(octets.length);
    try (InputStream in = Files.newInputStream(file)) {
      int length = in.readNBytes(octets, 0, octets.length);
      ByteBuffer content = ByteBuffer.wrap(octets, 0, length);
      if (length > MAX_FILE_OCTETS
          || charset(octets).newDecoder().decode(content, text, true).isError()) {
        throw unusable(file, "is not a short UTF-8 text");
      }
      return firstLine(file, text.flip());
    } catch (NoSuchFileException e) {
      throw unusable(file, "does not exist");
    } catch (AccessDeniedException e) {
      throw unusable(file, "may not be read by this user");
    } catch (IOException e) {
      throw unusable(file, "cannot be read (" + e.getMessage() + ")");
    } finally {
      Arrays.fill(octets, (byte) 0);
      Arrays.fill(text.array(), '\0');
    }
  }

  private static Charset charset(byte[] octets) {
    int mark = Short.toUnsignedInt(ByteBuffer.wrap(octets).getShort());
    return mark == 0xfeff || mark == 0xfffe ? UTF_16 : UTF_8;
  }

  private static Pin firstLine(Path file, CharBuffer text) throws HsmUnavailableException {
    while (text.hasRemaining() && text.charAt(0) == '\uFEFF') {
      text.get();
    }
    while (text.hasRemaining() && Character.isWhitespace(text.get(text.limit() - 1))) {
      text.limit(text.limit() - 1);
    }
    // Refused here, because trying what is plainly no PIN would use up one of the token's tries.
    if (!text.hasRemaining()) {
      throw unusable(file, "is empty");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw unusable(file, "has several lines or a control character");
    }
    char[] characters = new char[text.remaining()];
    text.get(characters);
    return new Pin(characters);
  }

  private static HsmUnavailableException unusable(Path file, String fault) {
    return new HsmUnavailableException(
        "the PIN file " + file + " " + fault + "; it must hold the token's user PIN on one line");
  }

  /** The live array, for the length of one call. */
  char[] characters() {
    return characters;
  }

  /** Recognises this PIN later, without keeping it. */
  byte[] digest() {
    SHA256Digest sha256 = new SHA256Digest();
    for (char c : characters) {
      sha256.update((byte) (c >> 8));
      sha256.update((byte) c);
    }
    byte[] digest = new byte[sha256.getDigestSize()];
    sha256.doFinal(digest, 0);
    return digest;
  }

  @Override
  public void close() {
    Arrays.fill(characters, '\0');
  }
}
