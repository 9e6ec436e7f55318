using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace NativeSdp.Interop;

/// <summary>Stops a call with mismatched sizes before it reaches unchecked code.</summary>
internal static class Shape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require(bool condition, [CallerMemberName] string operation = "")
    {
        if (!condition)
        {
            Fail(operation);
        }
    }

    [DoesNotReturn]
    private static void Fail(string operation) => throw new ArgumentException($"Mismatched sizes in {operation}.");
}
