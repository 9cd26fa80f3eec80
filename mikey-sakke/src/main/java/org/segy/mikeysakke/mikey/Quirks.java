package org.segy.mikeysakke.mikey;

import org.segy.mikeysakke.keys.UidForm;

/**
 * Where one peer's equipment departs from the usual reading of TS 33.180.
 *
 * @param uidForm how the peer's KMS feeds a UID to ECCSI and SAKKE
 * @param periodSkew how many key periods from the timestamp's the keys of a message may be
 * @param acceptShortSignedRange see {@link Quirk#SHORT_SIGNED_RANGE}
 * @param acceptClearKeyParameters see {@link Quirk#CLEAR_KEY_PARAMETERS}
 * @param acceptStrippedZeros see {@link Quirk#STRIPPED_ZEROS}
 * @param acceptPrfZero see {@link Quirk#PRF_ZERO}
 * @param sendShortSignedRange whether the peer verifies only the short range
 * @param hideIdentities whether to send UIDs in place of URIs
 * @param container the form of key parameters to send
 * @param csIdMap the map to send; any but the empty one brings a security policy
 */
public record Quirks(
    UidForm uidForm,
    int periodSkew,
    boolean acceptShortSignedRange,
    boolean acceptClearKeyParameters,
    boolean acceptStrippedZeros,
    boolean acceptPrfZero,
    boolean sendShortSignedRange,
    boolean hideIdentities,
    KeyParameterContainer container,
    CsIdMap csIdMap) {
  public static final Quirks NONE = builder().build();

  public Quirks {
    if (periodSkew < 0) {
      throw new IllegalArgumentException("negative period skew " + periodSkew);
    }
  }

  /** The same quirks with another skew, such as a wider one around a change of period. */
  public Quirks withPeriodSkew(int periods) {
    return new Quirks(
        uidForm,
        periods,
        acceptShortSignedRange,
        acceptClearKeyParameters,
        acceptStrippedZeros,
        acceptPrfZero,
        sendShortSignedRange,
        hideIdentities,
        container,
        csIdMap);
  }

  /** Starts from {@link #NONE}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Sets quirks by name. */
  public static final class Builder {
    private UidForm uidForm = UidForm.RAW;
    private int periodSkew;
    private boolean acceptShortSignedRange;
    private boolean acceptClearKeyParameters;
    private boolean acceptStrippedZeros;
    private boolean acceptPrfZero;
    private boolean sendShortSignedRange;
    private boolean hideIdentities;
    private KeyParameterContainer container = KeyParameterContainer.STREAMWIDE;
    private CsIdMap csIdMap = CsIdMap.EMPTY;

    private Builder() {}

    public Builder uidForm(UidForm value) {
      uidForm = value;
      return this;
    }

    public Builder periodSkew(int value) {
      periodSkew = value;
      return this;
    }

    public Builder acceptShortSignedRange(boolean value) {
      acceptShortSignedRange = value;
      return this;
    }

    public Builder acceptClearKeyParameters(boolean value) {
      acceptClearKeyParameters = value;
      return this;
    }

    public Builder acceptStrippedZeros(boolean value) {
      acceptStrippedZeros = value;
      return this;
    }

    public Builder acceptPrfZero(boolean value) {
      acceptPrfZero = value;
      return this;
    }

    public Builder sendShortSignedRange(boolean value) {
      sendShortSignedRange = value;
      return this;
    }

    public Builder hideIdentities(boolean value) {
      hideIdentities = value;
      return this;
    }

    public Builder container(KeyParameterContainer value) {
      container = value;
      return this;
    }

    public Builder csIdMap(CsIdMap value) {
      csIdMap = value;
      return this;
    }

    public Quirks build() {
      return new Quirks(
          uidForm,
          periodSkew,
          acceptShortSignedRange,
          acceptClearKeyParameters,
          acceptStrippedZeros,
          acceptPrfZero,
          sendShortSignedRange,
          hideIdentities,
          container,
          csIdMap);
    }
  }
}
