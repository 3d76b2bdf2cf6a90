//! A program as the text of an LP or MPS file.

use std::ffi::CString;

use highs_sys::HighsInt;

use super::Program;
use super::handle::check;
use crate::fault::Fault;
use crate::named::named;

named! {
    /// A file format for integer programs.
    ExportFormat {
        /// The CPLEX LP format.
        Lp = "lp",
        /// The MPS format.
        Mps = "mps",
    }
}

impl Program {
    /// The file opens with `comments`, which must be single lines.
    pub fn export(
        self,
        format: ExportFormat,
        comments: impl Iterator<Item = String>,
    ) -> Result<String, Fault> {
        let failed = |error: &dyn std::error::Error| {
            Fault::Solver(format!("HiGHS could not write the model: {error}"))
        };
        let (file_name, comment_mark) = match format {
            ExportFormat::Lp => ("model.lp", '\\'),
            ExportFormat::Mps => ("model.mps", '*'),
        };
        let names: Result<Vec<_>, _> = self
            .variables
            .iter_variables_with_def()
            .map(|(_, definition)| CString::new(definition.get_name()))
            .collect();
        let mut handle = self.load()?;
        for (column, name) in (0 as HighsInt..).zip(names.map_err(|error| failed(&error))?) {
            // SAFETY: the instance is alive, and HiGHS copies the name.
            let status =
                unsafe { highs_sys::Highs_passColName(handle.pointer(), column, name.as_ptr()) };
            check(status, "name a column")?;
        }
        // HiGHS writes only to a path.
        let folder = tempfile::tempdir().map_err(|error| failed(&error))?;
        let path = folder.path().join(file_name);
        let c_path =
            CString::new(path.as_os_str().as_encoded_bytes()).map_err(|error| failed(&error))?;
        // SAFETY: the instance and the path are alive.
        let status = unsafe { highs_sys::Highs_writeModel(handle.pointer(), c_path.as_ptr()) };
        check(status, "write the model")?;
        let body = std::fs::read_to_string(path).map_err(|error| failed(&error))?;
        // HiGHS does not notice a full disk.
        if !["end", "ENDATA"]
            .iter()
            .any(|last_word| body.trim_end().ends_with(last_word))
        {
            return Err(Fault::Solver(
                "HiGHS wrote only part of the model; is the temporary folder full?".into(),
            ));
        }
        let body = if format == ExportFormat::Lp {
            with_portable_sections(&body)
        } else {
            body
        };
        Ok(comments
            .map(|line| format!("{comment_mark} {line}\n"))
            .chain([body])
            .collect())
    }
}

/// HiGHS shortens the sections' names, and CBC takes those for variables and solves the relaxation.
fn with_portable_sections(lp: &str) -> String {
    let portable = lp.split_inclusive('\n').map(|line| match line.trim_end() {
        "bin" => "binaries\n",
        "gen" => "generals\n",
        // No variable is semi-continuous.
        "semi" => "",
        _ => line,
    });
    portable.collect()
}
