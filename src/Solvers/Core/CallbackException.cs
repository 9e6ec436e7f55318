namespace NativeSdp;

/// <summary>
/// A function that you supplied threw, or gave a number that is not finite. The message says which function. The solver
/// can be used again.
/// </summary>
public sealed class CallbackException : InvalidOperationException
{
    internal CallbackException(string source, Exception? cause = null)
        : base(cause is null ? $"{source} gave a number that is not finite." : $"{source} threw: {cause.Message}",
            cause)
    {
    }

    internal static void ThrowUnlessFinite(ReadOnlySpan<double> values, string source)
    {
        if (!Vectors.AreFinite(values))
        {
            throw new CallbackException(source);
        }
    }
}
