using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace NativeSdp.Cli;

/// <summary>
/// HTML or SVG under construction. Only the literal parts of what is added count as markup: every string in a hole is
/// escaped, so a label cannot be forgotten.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder _text = new();

    /// <summary>At most this many letters, with an ellipsis where some were dropped.</summary>
    public static string Shorten(string text, int most) => text.Length <= most
        ? text
        : text[..(most - (char.IsHighSurrogate(text[most - 2]) ? 2 : 1))] + "…";

    /// <summary>The template has written itself here by the time this runs.</summary>
    public Markup Add([InterpolatedStringHandlerArgument("")] Template _) => this;

    public override string ToString() => _text.ToString();

    [InterpolatedStringHandler]
    internal readonly ref struct Template
    {
        private readonly StringBuilder _text;

        public Template(int literalLength, int formattedCount, Markup target)
        {
            target._text.EnsureCapacity(literalLength + formattedCount);
            _text = target._text;
        }

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted(Markup inner) => _text.Append(inner._text);

        /// <summary>A tenth of a pixel is fine enough for a coordinate.</summary>
        public void AppendFormatted(double value, string format = "0.#") =>
            _text.Append((value + 0).ToString(format, CultureInfo.InvariantCulture));

        public void AppendFormatted(string text)
        {
            foreach (Rune letter in text.EnumerateRunes())
            {
                _text.Append(letter.Value switch
                {
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '&' => "&amp;",
                    '"' => "&quot;",
                    '\'' => "&#39;",
                    (not '\n' and < ' ') or (>= 0x7F and <= 0x9F) or 0xFFFE or 0xFFFF => " ",
                    _ => letter.ToString(),
                });
            }
        }
    }
}

/// <summary>A picture of a report. Without a drawing, the caption says why there is none.</summary>
internal sealed record Figure(string Title, string Caption, Markup? Drawing = null);
