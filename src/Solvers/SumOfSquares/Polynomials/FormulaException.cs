namespace NativeSdp;

/// <summary>A malformed formula, or one past a limit.</summary>
internal sealed class FormulaException(int line, int column, string cause)
    : FormatException(Guard.Text($"Line {line}, column {column}: {cause}"))
{
    public int Line => line;

    /// <summary>The message without the line.</summary>
    public string Cause => Guard.Text($"at column {column}, {cause}");

    public static FormulaException At(string formula, int position, InvariantText cause) => new(
        formula.AsSpan(0, position).Count('\n') + 1, position - formula.AsSpan(0, position).LastIndexOf('\n'),
        Guard.Text(cause));
}
