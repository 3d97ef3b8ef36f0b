error-suspended = Esta cuenta está suspendida. Pide a quien te la proporciona que la reactive.
error-too-many =
    { $count ->
        [one] Demasiadas solicitudes. Se podrá reintentar en { $count } segundo.
       *[other] Demasiadas solicitudes. Se podrá reintentar en { $count } segundos.
    }
error-internal = Algo falló en el servidor.
price-every-day =
    { $count ->
        [one] al día
       *[other] cada { $count } días
    }
price-every-week =
    { $count ->
        [one] a la semana
       *[other] cada { $count } semanas
    }
price-every-month =
    { $count ->
        [one] al mes
       *[other] cada { $count } meses
    }
price-every-year =
    { $count ->
        [one] al año
       *[other] cada { $count } años
    }
greeting-with-modules =
    { $count ->
        [one] ¡Te damos la bienvenida a **{ $account }**! Tienes 1 módulo por conectar: { $modules }. Puedo guiarte paso a paso y comprobar con cada proveedor que de verdad funciona.
       *[other] ¡Te damos la bienvenida a **{ $account }**! Tienes { $count } módulos por conectar: { $modules }. Puedo guiarte paso a paso y comprobar con cada proveedor que de verdad funciona.
    }
greeting-with-many-modules = ¡Te damos la bienvenida a **{ $account }**! Tienes { $count } módulos por conectar, pero quizá solo necesites unos pocos, así que te preguntaré cuáles usas. Puedo guiarte paso a paso y comprobar con cada proveedor que de verdad funciona.
live-so-far =
    { $count ->
        [one] Por ahora hay { $count } activo de { $total }.
       *[other] Por ahora hay { $count } activos de { $total }.
    }
them = esa persona
create-a-new-account =
    { $tier ->
        [agency] Crear una agencia nueva
       *[subaccount] Crear un cliente nuevo
    }
delete-this-account =
    { $tier ->
        [agency] Eliminar esta agencia
       *[subaccount] Eliminar este cliente
    }
change-modules-of-account =
    { $tier ->
        [agency] Cambiar los módulos de esta agencia
       *[subaccount] Cambiar los módulos de este cliente
    }
change-plan-of-account =
    { $tier ->
        [agency] Cambiar el plan de esta agencia
       *[subaccount] Cambiar el plan de este cliente
    }
appointment-was-cancelled = Se canceló la cita del { $when }. { $reminder }
appointment-was-confirmed = Se confirmó la cita del { $when }. { $reminder }
none-in-brackets = (ninguno)
help-common-words = cómo como qué que cuál cuáles dónde donde cuándo quién por para el la los las un una unos unas mi mis tu tus su sus me se lo le yo de del a al en con y o es está hay puedo hago este esta esto
help-words-of-need = pendiente necesit esper urgent atenci atender
platform = Plataforma
agency = Agencia
client = Cliente
only-a-person-can-do = Esto solo puede hacerlo una persona, en su propia página.
use-1-to-characters = Usa de 1 a { $most } caracteres.
this-key-was-already-used = Esta clave ya se usó para otra solicitud.
this-request-is-still-running = Esta solicitud sigue en curso o se interrumpió después de llegar al proveedor. No se sabe cómo terminó, así que no se repitió.
the-input-holds-a-nul = Los datos contienen un carácter NUL (\u0000), que no se puede guardar.
this-is-required = Este dato es obligatorio.
there-is-no-such-field-expected = Ese campo no existe. Se esperaba { $known }.
there-is-no-such-field = Ese campo no existe. Aquí no se admite ninguno.
expected-expected = Se esperaba { $expected }.
this-value-cannot-be-read = No se puede leer este valor.
a-list = una lista
an-object = un objeto
a-whole-number = un número entero
part-of-this-was-hidden = Una parte se ocultó en el chat porque parecía un secreto, así que no se guardó nada. Escribe el valor completo en su propia página o tarjeta.
something-else = otra cosa
you-were-given-some-clients = Tienes acceso a algunos clientes, pero no a la bandeja de entrada de la agencia. Entra primero en un cliente.
this-link-or-token-is-not-meant = Este enlace o token no sirve para eso.
only-can-do-this = Solo { $who } puede hacer esto.
ways-to-sign-in-cannot = No se pueden crear ni cambiar formas de acceso mientras actúas como otra persona.
module = Módulo
conversation = Conversación
yes = Sí
no = No
this-form-was-sent-before = Este formulario ya se había enviado, así que no se repitió nada. Revisa qué hizo antes de empezar de nuevo.
this-token-or-sign-in-is-unknown = Este token o esta sesión no existe, venció o se anuló.
someone-with-a-link-from = Alguien con un enlace de { $maker }
this-link-or-token-cannot = Este enlace o token no puede actuar en nombre de otra cuenta.
this-persons-account-is-suspended = La cuenta de esta persona está suspendida. Reactívala primero.
a-platform-admin-acting-as = { $actor }, que administra la plataforma, actuando en tu nombre
ended-by-itself-at = Terminó automáticamente: { $when }
ended-with-the-sign-in-behind = Terminó junto con la sesión de la que dependía
sign-in-or-reset-your-password = { $taken } Inicia sesión o restablece tu contraseña.
choose-a-password-that-you = Elige una contraseña que no hayas usado antes aquí.
that-is-not-the-password = Esa no es la contraseña con la que habías iniciado sesión al pedir este enlace.
none-of-your-other-accounts = Ninguna de tus otras cuentas aquí tiene esa contraseña.
enter-a-fresh-code-for-each = Escribe un código nuevo por cada acceso que tenga verificación en dos pasos, separados por comas.
this-link-has-expired-was = Este enlace ha caducado, se ha retirado o ya se ha usado. Si ya lo usaste, inicia sesión; si no, pide uno nuevo.
use-to-characters = Usa de { $shortest } a { $longest } caracteres.
you-use-this-sign-in-for-other = También usas este acceso para otras cuentas. Para cambiarlo, inicia sesión con tu contraseña en { $url }.
someone-with-this-email-address = Ya hay un usuario con este correo en esta cuenta.
that-email-address-and-password = El correo y la contraseña no coinciden.
two-step-sign-in-is-already = La verificación en dos pasos ya está activada. Desactívala primero para usar otra app.
no-authenticator-app-is-being = No se está configurando ninguna app de autenticación.
two-step-sign-in-is-off = La verificación en dos pasos está desactivada.
that-code-was-already-used = Ese código ya se usó. Espera al siguiente.
that-code-is-not-right = Ese código no es correcto. Usa el que muestra tu app ahora.
that-code-is-not-right-or-recover = Ese código no es correcto. Usa el que muestra tu app ahora, o un código de recuperación sin usar.
use-a-number-from-1 = Usa un número del 1 al { $most }.
pass-the-nextcursor-of-an-earlier = Pasa el nextCursor de una página anterior, sin cambiarlo.
until-its-first-payment-this-account = Hasta su primer pago, esta cuenta no puede { $what }. Quien la proporciona puede quitar antes ese límite.
have-more-than-clients = tener más de { $trial_clients } clientes
import-a-file-phrase = importar archivos
platform-admin = Administrador de la plataforma
agency-admin = Administrador de la agencia
agency-member = Miembro de la agencia
admin = Administrador
member = Miembro
a-member = un miembro
an-admin = un administrador
an-agency-or-platform-admin = un administrador de la agencia o de la plataforma
a-platform-admin = un administrador de la plataforma
is-a-formulas-error-correct = { $cell } es un error de fórmula. Corrige la fórmula o vacía la celda.
the-spreadsheet-turned-this-number = La hoja de cálculo convirtió este número en { $cell } y perdió dígitos. Da formato de texto a la columna y vuelve a escribirlo.
part-of-this-shows-as = Una parte se ve como { $garbled }, porque el archivo mezcla codificaciones o se lee con una incorrecta. Elige su codificación o vuelve a escribirlo.
is-binary-and-no-spreadsheet = es binario (.{ $extension }) y no es una hoja de cálculo
is-binary-or-utf-16 = es binario o UTF-16, o tiene un carácter de control en la línea { $at }
mixes-encodings-or-is-damaged = mezcla codificaciones o está dañado: la línea { $line } no es { $encoding }
this-file-choose-its-encoding = Este archivo { $what }. Elige su codificación o guárdalo como .xlsx o CSV UTF-8.
the-file-is-not-utf = El archivo no es UTF-8. Leído como { $encoding }, contiene: { $shown }. Si no es correcto, como puede pasar si viene de un Mac, elige otra codificación.
send-the-file-in-base64 = Envía el archivo en base64.
this-file-is-damaged-save = Este archivo está dañado. Vuelve a guardarlo como .xlsx o CSV UTF-8.
this-is-an-old-excel = Es un libro de Excel antiguo (.xls) o con contraseña. Guárdalo como .xlsx o CSV UTF-8.
that-encoding-is-not-known = No se reconoce esa codificación. Usa un nombre como windows-1252.
no-sheet-has-that-name = Ninguna hoja se llama así. Elige entre { $sheets }.
this-file-is-empty = Este archivo está vacío.
only-the-sheet-is-read = Solo se lee la hoja “{ $name }”, no { $others }.
row-row-column = Fila { $row }, { $column }
row-row = Fila { $row }
this-file-is-larger-than = Este archivo ocupa más de { $most } MiB. Divídelo.
this-row-has-more-than = Esta fila tiene más de { $most } celdas.
a-quote-opens-a-cell = Unas comillas (") abren aquí una celda y no se cierran donde termina. Ciérralas y duplica las comillas que haya dentro de la celda.
one-of-these-is-no-column = Una de estas no es una columna del archivo. Indica cada una por su encabezado o como “Columna C”.
two-columns-share-one-of-these = Dos columnas comparten uno de estos encabezados. Indica cada una por su letra, como “Columna C”.
this-file-has-no-contacts = Este archivo no tiene contactos.
this-file-has-more-than = Este archivo tiene más de { $most_rows } filas. Divídelo.
like-count-more = , al igual que { $count } más,
row-has-fewer-cells-than = La fila { $first }{ $others } tiene menos celdas que el encabezado. Sus últimas columnas se consideran vacías.
this-file-has-a-header = Este archivo tiene encabezado, pero ninguna fila debajo.
has-values-and-no-heading = { $heading } tiene valores, pero no encabezado. Revisa cómo se lee.
row-is-empty-so-it-cannot = La fila { $row } está vacía, así que no puede ser el encabezado.
no-header-row-was-found = No se encontró una fila de encabezado con { $words }. Indica qué es cada columna.
row-is-taken-for-the-header = La fila { $number } se toma como encabezado y no se importa.
the-header-is-row-what = El encabezado es la fila { $number }. Lo que hay encima se omite.
keep-to-columns-not = Usa como máximo { $most_columns } columnas, no { $count }.
column-letter = Columna { $letter }
this-row-has-another-separator = Esta fila usa un separador distinto al del encabezado o está toda en una celda.
this-row-has-more-cells = Esta fila tiene más celdas que el encabezado. Pon entre comillas los valores que contengan el separador.
this-file-has-more-than-cards = Este archivo tiene más de { $most } tarjetas. Divídelo.
a-card-in-this-file = Una tarjeta de este archivo está cortada, sin END:VCARD. Vuelve a exportar los contactos.
this-workbook-holds-more-than = Este libro ocupa más de { $most } MiB al descomprimirlo. Guarda solo la hoja como CSV UTF-8 o divídelo.
this-file-is-a-zip = Este archivo es un zip, un libro dañado o uno de otro tipo (.ods, .numbers). Descomprímelo o guárdalo como .xlsx o CSV UTF-8.
leave-out-control-characters = No se admiten caracteres de control.
fill-this-in = Falta completar este campo.
use-at-most-characters-not = El máximo es de { $limit } caracteres, no { $length }.
enter-an-email-address-such = Escribe un correo, como nombre@example.com.
use-at-most-1000-characters = El máximo es de 1000 caracteres, no { $length }.
