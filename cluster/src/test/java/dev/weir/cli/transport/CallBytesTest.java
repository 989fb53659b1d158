package dev.weir.cli.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.weir.proto.cluster.Call;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

/** Holds the hand-written views of a call to the generated class. */
class CallBytesTest {
  @Property(tries = 100, seed = "1")
  void writesWhatTheGeneratedClassWrites(
      @ForAll @LongRange(min = 1) long id, @ForAll @Size(min = 1, max = 400) byte[] message)
      throws IOException {
    byte[] expected = call(id, message).build().toByteArray();
    var drained = new ByteArrayOutputStream();
    new OutgoingCall(id, message, message.length).drainTo(drained);

    assertThat(drained.toByteArray()).isEqualTo(expected);
    assertThat(new OutgoingCall(id, message, message.length).readAllBytes()).isEqualTo(expected);
  }

  @Property(tries = 100, seed = "2")
  void readsWhatANewerVersionWrites(@ForAll long id, @ForAll @Size(max = 400) byte[] message)
      throws IOException {
    var later = UnknownFieldSet.Field.newBuilder().addVarint(7).build();
    var unknown = UnknownFieldSet.newBuilder().addField(9, later).build();
    var view = new IncomingCall();

    view.read(call(id, message).setUnknownFields(unknown).build().toByteString().newInput());

    assertThat(view.id()).isEqualTo(id);
    assertThat(Arrays.copyOfRange(view.array(), view.offset(), view.offset() + view.length()))
        .isEqualTo(message);
  }

  @Example
  void cutCallIsRefused() {
    byte[] whole = call(1, new byte[20]).build().toByteArray();

    assertThatIOException()
        .isThrownBy(
            () -> new IncomingCall().read(new ByteArrayInputStream(whole, 0, whole.length - 1)));
  }

  private static Call.Builder call(long id, byte[] message) {
    return Call.newBuilder().setId(id).setMessage(ByteString.copyFrom(message));
  }
}
