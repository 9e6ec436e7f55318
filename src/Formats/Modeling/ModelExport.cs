using System.Text;
using NativeSdp.Modeling;

namespace NativeSdp.Formats;

/// <summary>Writes a <see cref="Model"/> for other solvers.</summary>
public static class ModelExport
{
    /// <summary>
    /// Writes an equivalent problem in SDPA's format, with the parameters' first values. A path is replaced atomically;
    /// a stream is left open.
    /// </summary>
    /// <returns>The model's optimum is Sign × the file's + Offset. The file's first line says so too.</returns>
    public static (double Sign, double Offset) WriteSdpa(this Model model, string path, SdpaForm form = SdpaForm.Sparse)
    {
        (double Sign, double Offset) result = default;
        AtomicFile.Write(path, stream => result = model.WriteSdpa(stream, form));
        return result;
    }

    /// <inheritdoc cref="WriteSdpa(Model, string, SdpaForm)"/>
    public static (double Sign, double Offset) WriteSdpa(
        this Model model, Stream stream, SdpaForm form = SdpaForm.Sparse)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);

        // SDPA has no bounds: they become rows, as they do for the interior-point method.
        var formulation = Formulation.Of(model, LinearMethod.InteriorPoint);
        ConicForm conic = formulation.Form;
        formulation.CheckConvex(conic.Parameters);
        (double sign, double offset) =
            (formulation.IsDual ? conic.Sign : -conic.Sign, (conic.Sign * formulation.Offset(conic.Parameters)) + 0);
        stream.Write(Encoding.ASCII.GetBytes(
            Guard.Text($"* The model's optimum is {sign} times this problem's, plus {offset}.\n")));
        Sdpa.WriteProblem(formulation.Problem, stream, form);
        return (sign, offset);
    }
}
