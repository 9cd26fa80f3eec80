package org.segy.gateway.mcdata.files;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.Secret;

/**
 * A file on the gateway's disk, version 1: chunks of 64 KiB in AES-256-GCM, each with its number as
 * its nonce. Every file has a key of its own, which is sealed together with the size.
 */
final class SpoolFile {
  static final int CHUNK = 64 << 10;
  static final int KEY_OCTETS = 32;

  private static final int NONCE_OCTETS = 12;
  private static final int TAG_OCTETS = 16;

  private SpoolFile() {}

  /** Writes a new file. The key is borrowed. */
  static final class Writer implements Source.Sink, AutoCloseable {
    private final Path path;
    private final Secret key;
    private final FileChannel channel;
    private final ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
    private final Measure measure = new Measure();
    private long chunks;

    Writer(Path path, Secret key) throws RefusedException {
      this.path = path;
      this.key = key;
      try {
        channel = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      } catch (IOException e) {
        throw failure(path, e);
      }
    }

    @Override
    public void write(byte[] octets) throws RefusedException {
      measure.add(octets);
      for (int done = 0; done < octets.length; ) {
        int count = Math.min(chunk.remaining(), octets.length - done);
        chunk.put(octets, done, count);
        done += count;
        if (!chunk.hasRemaining()) {
          flush(false);
        }
      }
    }

    /** Returns once all is on disk. */
    Measure finish() throws RefusedException {
      flush(true);
      return measure;
    }

    private void flush(boolean last) throws RefusedException {
      try {
        if (chunk.position() > 0) {
          byte[] sealed =
              cipher(Cipher.ENCRYPT_MODE, key, chunks++)
                  .doFinal(chunk.array(), 0, chunk.position());
          Channels.newOutputStream(channel).write(sealed);
          chunk.clear();
        }
        if (last) {
          channel.force(true);
        }
      } catch (IOException | GeneralSecurityException e) {
        throw failure(path, e);
      }
    }

    @Override
    public void close() throws RefusedException {
      try {
        channel.close();
      } catch (IOException e) {
        throw failure(path, e);
      }
    }
  }

  /** Reads a file back. It gives no octet whose tag it has not checked. */
  static final class Reader implements Source, AutoCloseable {
    private final Path path;
    private final InputStream in;
    private final Secret key;
    private ByteBuffer chunk = ByteBuffer.allocate(0);
    private long unread;
    private long chunks;

    Reader(Path path, Secret key, long size) throws RefusedException {
      this.path = path;
      try {
        this.in = Files.newInputStream(path);
      } catch (IOException e) {
        throw failure(path, e);
      }
      this.key = key.copy();
      this.unread = size;
    }

    @Override
    public byte[] read(int count) throws RefusedException {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      while (out.size() < count && (chunk.hasRemaining() || unread > 0)) {
        if (!chunk.hasRemaining()) {
          chunk = nextChunk();
        }
        byte[] octets = new byte[Math.min(chunk.remaining(), count - out.size())];
        chunk.get(octets);
        out.writeBytes(octets);
      }
      return out.toByteArray();
    }

    private ByteBuffer nextChunk() throws RefusedException {
      int length = (int) Math.min(CHUNK, unread);
      try {
        byte[] sealed = Arrays.copyOf(in.readNBytes(length + TAG_OCTETS), length + TAG_OCTETS);
        unread -= length;
        return ByteBuffer.wrap(cipher(Cipher.DECRYPT_MODE, key, chunks++).doFinal(sealed));
      } catch (IOException | GeneralSecurityException e) {
        throw failure(path, e);
      }
    }

    @Override
    public void close() throws RefusedException {
      key.close();
      try {
        in.close();
      } catch (IOException e) {
        throw failure(path, e);
      }
    }
  }

  private static Cipher cipher(int mode, Secret key, long chunk) throws GeneralSecurityException {
    byte[] nonce =
        ByteBuffer.allocate(NONCE_OCTETS).putLong(NONCE_OCTETS - Long.BYTES, chunk).array();
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    SecretKeySpec aes = key.expose(octets -> new SecretKeySpec(octets, "AES"));
    cipher.init(mode, aes, new GCMParameterSpec(TAG_OCTETS * Byte.SIZE, nonce));
    return cipher;
  }

  static RefusedException failure(Path path, Exception cause) {
    return new RefusedException(
        Refusal.STORE_UNAVAILABLE, "the spool failed at " + path + ": " + cause);
  }
}
