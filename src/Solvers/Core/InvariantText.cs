using System.Globalization;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>Interpolated text that reads the same in every locale. Its parts may be joined by +.</summary>
[InterpolatedStringHandler]
internal ref struct InvariantText(int literalLength, int formattedCount)
{
    private DefaultInterpolatedStringHandler _text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public void AppendLiteral(string text) => _text.AppendLiteral(text);

    public void AppendFormatted<T>(T value, int alignment = 0, string? format = null) =>
        _text.AppendFormatted(value, alignment, format);

    /// <summary>Call it once: it returns the buffer to its pool.</summary>
    public string Finish() => _text.ToStringAndClear();
}
